#ifndef STRATOPT_MODELS_LEAST_DISTANCE_H_
#define STRATOPT_MODELS_LEAST_DISTANCE_H_

#include <memory>
#include <vector>

#include "stratopt/models/box.h"

namespace stratopt {

// The shortest v with normals.col(j) . v <= limits[j] for every j, by the dual
// active-set method of Goldfarb and Idnani. A change of variables makes this
// any strictly convex quadratic program. Copies are cheap enough for branching.
class LeastDistance {
 public:
  LeastDistance(Matrix normals, const Vector& limits);

  // Goes on from the last solution. Returns false if no v meets the limits.
  [[nodiscard]] bool Solve();

  // Lowers a limit that the solution does not press on.
  void Tighten(Eigen::Index row, double limit);

  const Vector& point() const { return point_; }
  // The Lagrange multipliers of |v|^2 / 2.
  Vector Pressures() const;

 private:
  bool Enforce(Eigen::Index row);
  void Release(Eigen::Index place);

  // With length 1; `lengths_` has what they were.
  std::shared_ptr<const Matrix> normals_;
  Vector lengths_;
  Vector limits_;
  Vector point_;
  // The active rows, their multipliers, and the QR factors of their normals.
  std::vector<Eigen::Index> active_;
  std::vector<double> pressures_;
  Matrix basis_;
  Matrix triangle_;
};

}  // namespace stratopt

#endif  // STRATOPT_MODELS_LEAST_DISTANCE_H_
