#include "stratopt/solvers/auto/metric.h"

#include <span>

namespace stratopt {

void Metric::Turn(Stream& stream) {
  // Gram-Schmidt on random columns.
  Matrix turn(root_.cols(), root_.cols());
  stream.Fill(std::span(turn.data(), turn.size()));
  turn.array() -= 0.5;
  for (Eigen::Index j = 0; j < turn.cols(); ++j) {
    for (Eigen::Index k = 0; k < j; ++k) {
      turn.col(j) -= turn.col(k).dot(turn.col(j)) * turn.col(k);
    }
    turn.col(j).normalize();
  }
  root_ = root_.lazyProduct(turn).eval();
}

void Metric::Confine(Eigen::Index axis, double reach) {
  const double extent = root_.row(axis).norm();
  if (extent <= reach) return;
  const Vector normal = root_.row(axis) / extent;
  const Vector farthest = root_ * normal;
  root_.noalias() -= (1 - reach / extent) * farthest * normal.transpose();
}

}  // namespace stratopt
