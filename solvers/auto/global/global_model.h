// A model of every response over a whole box, for searches that have no one
// centre: among categories, and along a frontier.

#ifndef STRATOPT_SOLVERS_AUTO_GLOBAL_GLOBAL_MODEL_H_
#define STRATOPT_SOLVERS_AUTO_GLOBAL_GLOBAL_MODEL_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "stratopt/models/gaussian_process.h"
#include "stratopt/sampling/stream.h"
#include "stratopt/solvers/goal/design_point.h"
#include "stratopt/solvers/goal/goal.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt::internal {

class GlobalModel {
 public:
  // A fit then takes some milliseconds.
  static constexpr size_t kMostPoints = 220;

  // At each of some points: a column of responses, and how far they break the
  // constraints.
  struct Forecast {
    Eigen::ArrayXXd responses;
    Eigen::ArrayXd violations;
  };

  // The goal's last `objectives` responses are not constraints. Points are
  // drawn from `box`, which is finite, and from round those that it is given.
  GlobalModel(const SearchSpace& space, const Goal& goal,
              Eigen::Index objectives, Box box, Stream& stream);

  const std::vector<DesignPoint>& points() const { return points_; }
  std::vector<Vector> Places() const;
  void Add(DesignPoint point) { points_.push_back(std::move(point)); }
  // Keeps those of least `ranks`, which has one for each point.
  void Thin(const Eigen::ArrayXd& ranks);

  // False if no point has worked, when there is no forecast.
  [[nodiscard]] bool Fit(bool noisy);
  // Each response is moved up by this many of its standard errors, so a
  // negative number gives a lower confidence bound.
  Forecast Predict(std::span<const Vector> points, double errors) const {
    return Predict(points, errors, errors);
  }
  Forecast Predict(std::span<const Vector> points, double errors,
                   double constraint_errors) const;
  // What the calls themselves gave.
  Forecast Observed() const;

  // A Latin hypercube, in which each variable's categories come equally often.
  std::vector<Vector> Spread(int64_t count);
  // Moves of all sizes from `anchors`, in some of the variables.
  std::vector<Vector> Around(std::span<const Vector> anchors, int64_t count,
                             bool keep_categories);
  // The root mean square of the differences, as shares of the box. It is at
  // least 1 if a category differs.
  double Distance(const Vector& x, const Vector& other) const;

 private:
  // Values far above the rest say only that their points are bad, so a
  // logarithm draws them in.
  struct Warp {
    double Forward(double value) const;
    double Backward(double value) const;

    double knee = 0;
    double unit = 0;
  };

  Vector Admit(Vector x) const;
  Matrix ToUnits(std::span<const Vector> points) const;
  bool IsConstraint(Eigen::Index response) const {
    return response > 0 && response < goal_.response_count() - objectives_;
  }

  const SearchSpace& space_;
  const Goal& goal_;
  Eigen::Index objectives_;
  Box box_;
  Stream& stream_;
  std::vector<DesignPoint> points_;
  // For each response, and then for whether calls fail, if any have.
  std::vector<GaussianProcess> processes_;
  std::vector<Warp> warps_;
  // The share of failures above which a point is infeasible.
  double failure_limit_ = 0.5;
  int64_t fits_ = 0;
  size_t learned_at_ = 0;
};

// How many calls each point of a global model should get, if there are this
// many for at least `points` points.
int64_t CallsPerPoint(const Goal& goal, bool noisy, int64_t calls,
                      int64_t points);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_GLOBAL_GLOBAL_MODEL_H_
