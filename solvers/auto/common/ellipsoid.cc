#include "stratopt/solvers/auto/common/ellipsoid.h"

#include <span>

#include "Eigen/LU"

namespace stratopt::internal {

Matrix RandomTurn(Eigen::Index dimension, Stream& stream) {
  // Gram-Schmidt on random columns.
  Matrix turn(dimension, dimension);
  stream.Fill(std::span(turn.data(), turn.size()));
  turn.array() -= 0.5;
  for (Eigen::Index j = 0; j < dimension; ++j) {
    for (Eigen::Index k = 0; k < j; ++k) {
      turn.col(j) -= turn.col(k).dot(turn.col(j)) * turn.col(k);
    }
    turn.col(j).normalize();
  }
  return turn;
}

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
