#include "stratopt/models/least_distance.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "Eigen/Jacobi"

namespace stratopt {
namespace {

using Eigen::Index;

// Relative to the point's length: an excess that is ignored, and one that is
// put down to rounding if the active rows leave no way to remove it.
constexpr double kNegligible = 1e-14;
constexpr double kRounding = 1e-9;
// A normal this near the span of the active ones depends on them.
constexpr double kDependent = 1e-11;

}  // namespace

LeastDistance::LeastDistance(Matrix normals, const Vector& limits)
    : lengths_(normals.colwise().norm()),
      point_(Vector::Zero(normals.rows())),
      basis_(normals.rows(), normals.rows()),
      triangle_(Matrix::Zero(normals.rows(), normals.rows())) {
  lengths_ = (lengths_.array() > 0).select(lengths_, 1.0);
  normals *= lengths_.cwiseInverse().asDiagonal();
  normals_ = std::make_shared<const Matrix>(std::move(normals));
  limits_ = limits.cwiseQuotient(lengths_);
}

void LeastDistance::Tighten(Index row, double limit) {
  limits_[row] = limit / lengths_[row];
}

bool LeastDistance::Solve() {
  // Rounding could make it cycle.
  for (Index round = 0; round < 10 * (limits_.size() + 1); ++round) {
    Vector excess = normals_->transpose() * point_ - limits_;
    if (excess.hasNaN()) return false;
    for (const Index row : active_) excess[row] = 0;
    Index worst = 0;
    if (excess.maxCoeff(&worst) <= kNegligible * point_.norm()) return true;
    if (!Enforce(worst)) return false;
  }
  return false;
}

bool LeastDistance::Enforce(Index row) {
  const auto normal = normals_->col(row);
  for (double pressure = 0;;) {
    const Index count = std::ssize(active_);
    const auto basis = basis_.leftCols(count);
    Vector along = basis.transpose() * normal;
    Vector across = normal - basis * along;
    // The second pass removes the first one's rounding.
    const Vector rest = basis.transpose() * across;
    along += rest;
    across -= basis * rest;
    const Vector relief = triangle_.topLeftCorner(count, count)
                              .triangularView<Eigen::Upper>()
                              .solve(along);
    const double excess = normal.dot(point_) - limits_[row];
    const double length = across.norm();
    const bool dependent = length < kDependent || count == point_.size();
    if (dependent && pressure == 0 && excess <= kRounding * point_.norm()) {
      limits_[row] += 2 * excess;
      return true;
    }
    double step = dependent ? HUGE_VAL : excess / (length * length);
    Index leaving = -1;
    for (Index i = 0; i < count; ++i) {
      if (relief[i] > kDependent && pressures_[i] < step * relief[i]) {
        step = pressures_[i] / relief[i];
        leaving = i;
      }
    }
    if (!std::isfinite(step)) return false;
    if (!dependent) point_ -= step * across;
    for (Index i = 0; i < count; ++i) {
      pressures_[i] = std::max(0.0, pressures_[i] - step * relief[i]);
    }
    pressure += step;
    if (leaving >= 0) {
      Release(leaving);
      continue;
    }
    basis_.col(count) = across / length;
    triangle_.col(count).head(count) = along;
    triangle_(count, count) = length;
    active_.push_back(row);
    pressures_.push_back(pressure);
    return true;
  }
}

void LeastDistance::Release(Index place) {
  const Index count = std::ssize(active_);
  for (Index i = place; i + 1 < count; ++i) {
    triangle_.col(i) = triangle_.col(i + 1);
  }
  triangle_.col(count - 1).setZero();
  for (Index i = place; i + 1 < count; ++i) {
    Eigen::JacobiRotation<double> turn;
    turn.makeGivens(triangle_(i, i), triangle_(i + 1, i));
    triangle_.applyOnTheLeft(i, i + 1, turn.adjoint());
    basis_.applyOnTheRight(i, i + 1, turn);
  }
  active_.erase(active_.begin() + place);
  pressures_.erase(pressures_.begin() + place);
}

Vector LeastDistance::Pressures() const {
  Vector all = Vector::Zero(limits_.size());
  for (size_t i = 0; i < active_.size(); ++i) {
    all[active_[i]] = pressures_[i] / lengths_[active_[i]];
  }
  return all;
}

}  // namespace stratopt
