#include "stratopt/solvers/auto/local/point_set.h"

#include <algorithm>
#include <vector>

namespace stratopt::internal {

using Eigen::ArrayXd;
using Eigen::Index;

std::vector<Halfspace> PointSet::Halfspaces(const Box& box) const {
  constexpr double kNear = 2;
  const Box steps = box.StepsFrom(center_);
  const Vector extents = ellipsoid_.Extents();
  std::vector<Halfspace> halfspaces;
  for (Index i = 0; i < center_.size(); ++i) {
    for (const double side : {1.0, -1.0}) {
      const double room =
          (side > 0 ? steps.upper[i] : -steps.lower[i]) / extents[i];
      if (room < kNear) {
        halfspaces.push_back({side / extents[i] * ellipsoid_.radii().row(i),
                              std::max(0.0, room)});
      }
    }
  }
  return halfspaces;
}

double PointSet::usual_calls() const {
  std::vector<double> calls(observations_.size());
  std::ranges::transform(observations_, calls.begin(), &Observation::calls);
  std::ranges::sort(calls);
  return calls[calls.size() / 2];
}

Evidence PointSet::BlankEvidence() const {
  const Index count = std::ssize(observations_);
  Evidence evidence = {Matrix(center_.size(), count),
                       ArrayXd::Zero(count),
                       ArrayXd(count),
                       ArrayXd::Zero(count),
                       ArrayXd::Zero(count),
                       Eigen::ArrayXi(count)};
  for (Index i = 0; i < count; ++i) {
    evidence.points.col(i) = observations_[i].x - center_;
    evidence.calls[i] = observations_[i].calls;
    evidence.blocks[i] = observations_[i].block;
  }
  evidence.points = ellipsoid_.ToUnits(evidence.points);
  return evidence;
}

Ellipsoid PointSet::Reshaped(const Plan& plan, double rate,
                             double radius_factor,
                             const Vector& extents) const {
  const ArrayXd logs = plan.stiffness.log();
  const Vector stretches =
      radius_factor * (rate / 2 * (logs.mean() - logs)).exp();
  Ellipsoid next = ellipsoid_;
  next.Transform(plan.directions * stretches.asDiagonal() *
                 plan.directions.transpose());
  next.Confine(extents);
  return next;
}

}  // namespace stratopt::internal
