#include "stratopt/solvers/auto/newton/stochastic_newton.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "stratopt/solvers/auto/newton/newton_group.h"

namespace stratopt::internal {
namespace {

using Eigen::Index;

// An ellipsoid costs the square of its size for every call, and as many calls
// to learn. Past this many variables it is block diagonal.
constexpr int64_t kLargestGroup = 100;

std::vector<NewtonGroup> MakeGroups(Context& context,
                                    const BoxTransformation& transformation,
                                    const Handover& from) {
  std::vector<NewtonGroup> groups;
  if (from.radii.size() > 0) {
    groups.emplace_back(context, transformation, 0, Ellipsoid(from.radii),
                        from);
    return groups;
  }
  const int64_t dimension = from.x.size();
  // Small groups also let a tiny budget take a few steps.
  const int64_t largest =
      std::clamp<int64_t>(context.search.search_budget() / 8, 1, kLargestGroup);
  const int64_t count = (dimension + largest - 1) / largest;
  Vector lengths = context.FirstProbes(context.settings.common.wide_probe);
  // Under common noise short probes lengthen only slowly.
  if (context.noise.objective() == NoiseFound::kCommon &&
      !context.options.initial_step) {
    lengths = lengths.cwiseMax(context.settings.common.wide_probe / 4 *
                               context.scaling.sizes());
  }
  groups.reserve(count);
  for (int64_t i = 0; i < count; ++i) {
    const Index first = i * dimension / count;
    const Index size = (i + 1) * dimension / count - first;
    groups.emplace_back(context, transformation, first,
                        Ellipsoid::AlongAxes(lengths.segment(first, size)),
                        from);
  }
  return groups;
}

// Positive bounds that are decades apart say that small values matter.
Vector Zones(const Context& context) {
  const auto lower = context.box().lower.array();
  const auto upper = context.box().upper.array();
  const Eigen::ArrayXd zones =
      context.settings.common.bound_zone * context.scaling.sizes();
  return (lower > 0 && upper < HUGE_VAL &&
          context.search.space().start().array() > 100 * lower)
      .select(zones.min(10 * lower), zones);
}

Task<> Pull(Context& context, const BoxTransformation& transformation,
            Position& position) {
  const Vector x = transformation.IntoBox(position.iterate);
  const Vector pulled = co_await context.Pull(x);
  if (pulled == x) co_return;
  const Vector outside = transformation.OutOfBox(pulled);
  for (Vector* point :
       {&position.iterate, &position.anchor, &position.average}) {
    *point = (pulled.array() == x.array()).select(*point, outside);
  }
  position.center.reset();
}

class StochasticNewton : public Method {
 public:
  StochasticNewton(Context& context, const Handover& from)
      : context_(context),
        transformation_(context.box(), Zones(context)),
        groups_(MakeGroups(context, transformation_, from)) {
    const Vector start = transformation_.OutOfBox(from.x);
    position_ = {start, start, start};
  }

  Task<std::optional<Handover>> Iterate() override;

 private:
  Context& context_;
  BoxTransformation transformation_;
  std::vector<NewtonGroup> groups_;

  Position position_;
  size_t turn_ = 0;
};

Task<std::optional<Handover>> StochasticNewton::Iterate() {
  NewtonGroup& group = groups_[turn_++ % groups_.size()];
  co_await group.Round(position_);
  if (!context_.running()) co_return std::nullopt;
  co_await Pull(context_, transformation_, position_);
  const Vector x = transformation_.IntoBox(position_.average);
  if (!std::isnan(position_.value)) {
    context_.offer(
        {.point = context_.oracle.Predicted(x, position_.value, group.count()),
         .radius = group.ellipsoid().radius(),
         .extents =
             groups_.size() == 1 ? group.ellipsoid().Extents() : Vector(),
         .estimated_gap =
             group.estimated_gap() * static_cast<double>(groups_.size()),
         .noise = std::sqrt(group.noise().value)});
  }
  if (turn_ % groups_.size() != 0) co_return std::nullopt;
  const auto ends = [&](std::optional<Next> next) {
    return std::ranges::any_of(groups_, [&](const NewtonGroup& each) {
      return each.Ending(position_) == next;
    });
  };
  if (ends(Next::kFirstDesign)) co_return Handover{Next::kFirstDesign, x};
  if (ends(std::nullopt)) co_return std::nullopt;
  co_return Handover{ends(Next::kBlocked)     ? Next::kBlocked
                     : ends(Next::kConverged) ? Next::kConverged
                                              : Next::kFlat,
                     x, position_.value};
}

}  // namespace

std::unique_ptr<Method> MakeStochasticNewton(Context& context,
                                             const Handover& from) {
  return std::make_unique<StochasticNewton>(context, from);
}

}  // namespace stratopt::internal
