#include "stratopt/models/ellipsoid.h"

#include "Eigen/LU"
#include "Eigen/QR"

namespace stratopt::internal {

Matrix Ellipsoid::ToUnits(const Matrix& offsets) const {
  if (radii_.rows() == dimension()) return radii_.partialPivLu().solve(offsets);
  // The variables may differ in scale by more than rounding could bear.
  const Vector extents = Extents();
  const Vector scales =
      (extents.array() > 0).select(extents.cwiseInverse(), 0.0);
  return (scales.asDiagonal() * radii_)
      .householderQr()
      .solve(scales.asDiagonal() * offsets);
}

Vector Ellipsoid::Gradient(const Vector& slopes) const {
  return Inverse().transpose() * slopes;
}

void Ellipsoid::Confine(const Vector& extents) {
  for (Eigen::Index axis = 0; axis < radii_.rows(); ++axis) {
    const double extent = radii_.row(axis).norm();
    if (extent <= extents[axis]) continue;
    const Vector normal = radii_.row(axis) / extent;
    const Vector farthest = radii_ * normal;
    radii_.noalias() -=
        (1 - extents[axis] / extent) * farthest * normal.transpose();
  }
}

}  // namespace stratopt::internal
