#include "stratopt/solvers/auto/local/hidden_constraint.h"

#include <algorithm>

namespace stratopt::internal {
namespace {

// How many of the latest calls a hidden constraint rests on.
Eigen::Index Memory(const Vector& x) { return 5 * (x.size() + 1); }

}  // namespace

void HiddenConstraint::Age() {
  ++age_;
  while (!points_.empty() &&
         points_.front().first < age_ - Memory(points_.front().second)) {
    points_.pop_front();
  }
}

std::optional<Halfspace> HiddenConstraint::Around(const PointSet& model) const {
  if (points_.empty()) return std::nullopt;
  const Vector& center = model.center();
  Matrix bad(center.size(), std::ssize(points_));
  for (Eigen::Index i = 0; i < bad.cols(); ++i) {
    bad.col(i) = points_[i].second - center;
  }
  // The centre, and the latest observations.
  const auto& observations = model.observations();
  Matrix good = Matrix::Zero(
      center.size(), 1 + std::min(Memory(center), std::ssize(observations)));
  for (Eigen::Index i = 1; i < good.cols(); ++i) {
    good.col(i) = observations.end()[-i].x - center;
  }
  return SeparatingHalfspace(model.ellipsoid().ToUnits(good),
                             model.ellipsoid().ToUnits(bad));
}

}  // namespace stratopt::internal
