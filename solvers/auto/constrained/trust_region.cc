#include "stratopt/solvers/auto/constrained/trust_region.h"

#include <algorithm>
#include <utility>

namespace stratopt::internal {

using Eigen::ArrayXd;
using Eigen::Index;

TrustRegion::TrustRegion(const SqpContext& sqp, Region region,
                         const Vector& center, const Vector& radii)
    : sqp_(sqp),
      space_(sqp.search.space()),
      region_(std::move(region)),
      frame_{center},
      wanted_(radii) {
  Limit();
}

Index TrustRegion::freedom() const {
  return std::max<Index>(1, Movable().count() - region_.equal.count());
}

bool TrustRegion::OnLattice() const {
  return (!Movable() || (region_.integer && wanted_ < settings_.lattice_radius))
      .all();
}

bool TrustRegion::Within(double share) const {
  const Mask continuous = Movable() && !region_.integer;
  const ArrayXd least =
      (share * sqp_.sizes).array().max(1e-13 * center().array().abs());
  return continuous.any() && (!continuous || wanted_ <= least).all();
}

// Within this of a bound, a step may go all the way.
ArrayXd TrustRegion::Zones() const {
  const ArrayXd magnitudes = space_.start().cwiseAbs();
  const auto sizes = sqp_.sizes.array();
  return sqp_.settings.common.bound_zone *
         (magnitudes > 1e-9 * sizes).select(magnitudes.min(sizes), sizes);
}

Region TrustRegion::Reachable() const {
  if (!sqp_.noise.any()) return region_;
  const ArrayXd zones = Zones();
  const auto reach = [&](const ArrayXd& room) -> Vector {
    const ArrayXd length = sqp_.settings.common.room_share * room + zones;
    return region_.integer.select(length.ceil(), length);
  };
  const Vector& x = center();
  Region reachable = region_;
  reachable.box = {
      region_.box.lower.cwiseMax(x - reach(x - region_.box.lower)),
      region_.box.upper.cwiseMin(x + reach(region_.box.upper - x))};
  return reachable;
}

void TrustRegion::MoveTo(const Vector& x) {
  wanted_ = space_.proportional().select(wanted_ * x.array() / center().array(),
                                         wanted_);
  frame_.center = space_.ProjectNonlinear(x);
  Limit();
}

void TrustRegion::Stretch(const ArrayXd& factors) {
  if (factors.allFinite()) wanted_ *= factors;
  Limit();
}

void TrustRegion::Limit() {
  const Vector& x = center();
  const Box& box = space_.box();
  ArrayXd most = ((sqp_.noise.any() ? 1 : 0.5) *
                  (sqp_.sizes + (x - space_.start()).cwiseAbs()))
                     .cwiseMin((box.upper - box.lower) / 2)
                     .cwiseMin(1e3 * space_.longest_step());
  most = space_.proportional().select(x.array() / 2, most);
  if (sqp_.options.initial_step) {
    most = most.max(*sqp_.options.initial_step);
  }
  const ArrayXd steps = region_.integer.cast<double>();
  wanted_ = wanted_.min(most.max(steps))
                .max(1e-14 * (sqp_.sizes + x.cwiseAbs()).array());
  if ((region_.integer || !Movable()).all()) wanted_ = wanted_.max(steps / 2);
  if (sqp_.noise.any()) {
    const ArrayXd room = (x - box.lower).cwiseMin(box.upper - x);
    wanted_ =
        wanted_.min((room + settings_.zones_past_bound * Zones()).max(steps));
  }
  frame_.radii = wanted_.max(steps);
}

bool TrustRegion::FreezeIntegers() {
  const Mask integers = region_.integer && Movable();
  if (!integers.any() || (integers == Movable()).all() ||
      (integers && wanted_ > settings_.freezing_radius).any()) {
    return false;
  }
  region_ = region_.WithIntegersFixed(center());
  return true;
}

}  // namespace stratopt::internal
