#include "stratopt/solvers/auto/local/hidden_constraint.h"

#include <algorithm>
#include <cmath>

#include "stratopt/models/halfspaces.h"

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

double HiddenConstraint::Cut(const PointSet& points, Region& region) const {
  if (points_.empty()) return HUGE_VAL;
  const Frame& frame = points.frame();
  Matrix bad(frame.freedom(), std::ssize(points_));
  for (Eigen::Index i = 0; i < bad.cols(); ++i) {
    bad.col(i) = frame.UnitsOf(points_[i].second);
  }
  // The centre, and the latest points.
  Matrix good = Matrix::Zero(
      frame.freedom(), 1 + std::min(Memory(frame.center()), points.size()));
  good.rightCols(good.cols() - 1) = points.units().rightCols(good.cols() - 1);
  const auto [normal, limit] = SeparatingHalfspace(good, bad);
  const Vector slope = frame.inverse().transpose() * normal;
  AddRow(slope, slope.dot(frame.center()) + std::max(0.0, limit), region);
  return limit;
}

}  // namespace stratopt::internal
