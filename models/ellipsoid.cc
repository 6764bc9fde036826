#include "stratopt/models/ellipsoid.h"

#include "Eigen/LU"

namespace stratopt::internal {

Matrix Ellipsoid::ToUnits(const Matrix& offsets) const {
  return radii_.partialPivLu().solve(offsets);
}

Vector Ellipsoid::Gradient(const Vector& slopes) const {
  return Ellipsoid(radii_.transpose()).ToUnits(slopes);
}

void Ellipsoid::Confine(const Vector& extents) {
  for (Eigen::Index axis = 0; axis < dimension(); ++axis) {
    const double extent = radii_.row(axis).norm();
    if (extent <= extents[axis]) continue;
    const Vector normal = radii_.row(axis) / extent;
    const Vector farthest = radii_ * normal;
    radii_.noalias() -=
        (1 - extents[axis] / extent) * farthest * normal.transpose();
  }
}

}  // namespace stratopt::internal
