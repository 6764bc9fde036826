// The coordinates in which a local search measures its steps.

#ifndef STRATOPT_SOLVERS_AUTO_COMMON_FRAME_H_
#define STRATOPT_SOLVERS_AUTO_COMMON_FRAME_H_

#include <utility>

#include "stratopt/models/ellipsoid.h"
#include "stratopt/models/region.h"

namespace stratopt::internal {

// The points center + A u, where A has an ellipsoid's radii.
class Frame {
 public:
  Frame(Vector center, Ellipsoid ellipsoid)
      : center_(std::move(center)),
        ellipsoid_(std::move(ellipsoid)),
        inverse_(ellipsoid_.Inverse()) {}

  const Vector& center() const { return center_; }
  const Ellipsoid& ellipsoid() const { return ellipsoid_; }
  const Matrix& radii() const { return ellipsoid_.radii(); }
  // A column for each variable: the u of a unit step in it.
  const Matrix& inverse() const { return inverse_; }
  // The variables that may move, less the equalities among them.
  Eigen::Index freedom() const { return ellipsoid_.dimension(); }
  Vector origin() const { return Vector::Zero(freedom()); }

  Vector PointAt(const Vector& u) const { return center_ + radii() * u; }
  Vector UnitsOf(const Vector& x) const { return inverse_ * (x - center_); }

  void MoveTo(const Vector& x) { center_ = x; }

 private:
  Vector center_;
  Ellipsoid ellipsoid_;
  Matrix inverse_;
};

inline Mask Movable(const Region& region) {
  return region.box.lower.array() < region.box.upper.array();
}

// The section of an ellipsoid that keeps to the region's equalities and fixed
// variables. If all the rest are integers, no radius is under a step.
Ellipsoid SectionOf(const Matrix& radii, const Region& region);

// Lengthens any radius that is under a step, if only integers may move.
void KeepSteps(const Region& region, Ellipsoid& ellipsoid);

// An orthonormal basis of the columns, by Gram-Schmidt.
Matrix Orthonormal(const Matrix& columns);

// Adds the constraint normal . x <= limit.
void AddRow(const Vector& normal, double limit, Region& region);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_COMMON_FRAME_H_
