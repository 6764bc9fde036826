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
                                    const Handover& from,
                                    RunningLimits* limits) {
  std::vector<NewtonGroup> groups;
  if (from.radii.size() > 0) {
    groups.emplace_back(context, transformation, 0,
                        from.radii.cols() == from.x.size()
                            ? SectionOf(from.radii, context.region)
                            : Ellipsoid(from.radii),
                        from, limits);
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
  // Under independent noise, each of many variables moves by this much at once.
  if (const Index size = dimension / count;
      context.noise.objective() == NoiseFound::kIndependent &&
      NewtonGroup::RadiiPerRound(context, size) < size &&
      !context.options.initial_step) {
    lengths = context.settings.newton.dense_probe *
              std::sqrt(static_cast<double>(size)) * context.scaling.sizes();
  }
  if (limits != nullptr || !Movable(context.region).all()) {
    groups.emplace_back(context, transformation, 0,
                        SectionOf(lengths.asDiagonal(), context.region), from,
                        limits);
    return groups;
  }
  groups.reserve(count);
  for (int64_t i = 0; i < count; ++i) {
    const Index first = i * dimension / count;
    const Index size = (i + 1) * dimension / count - first;
    groups.emplace_back(context, transformation, first,
                        Ellipsoid::AlongAxes(lengths.segment(first, size)),
                        from, limits);
  }
  return groups;
}

// Positive bounds that are decades apart say that small values matter.
Vector Zones(const Context& context) {
  const auto lower = context.box().lower.array();
  const auto upper = context.box().upper.array();
  const Eigen::ArrayXd zones =
      Movable(context.region)
          .select(context.settings.common.bound_zone * context.scaling.sizes(),
                  0.0);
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
        transformation_(
            context.limited ? Box::Unbounded(from.x.size()) : context.box(),
            Zones(context)),
        limits_(context.limited
                    ? std::make_unique<RunningLimits>(
                          context, Frame(from.x, Ellipsoid::AlongAxes(
                                                     context.scaling.sizes())))
                    : nullptr),
        groups_(MakeGroups(context, transformation_, from, limits_.get())) {
    const Vector start = transformation_.OutOfBox(from.x);
    position_ = {start, start, start};
  }

  Task<std::optional<Handover>> Iterate() override;

 private:
  Context& context_;
  BoxTransformation transformation_;
  std::unique_ptr<RunningLimits> limits_;
  std::vector<NewtonGroup> groups_;

  Position position_;
  size_t turn_ = 0;
  int64_t first_call_ = context_.calls();
};

Task<std::optional<Handover>> StochasticNewton::Iterate() {
  NewtonGroup& group = groups_[turn_++ % groups_.size()];
  const Vector before = transformation_.IntoBox(position_.average);
  const int64_t violations = context_.oracle.violations();
  co_await group.Round(position_);
  if (!context_.running()) co_return std::nullopt;
  if (!limits_ && context_.oracle.violations() > violations) {
    context_.limited = true;
    // Models would have no room for so many calls.
    const bool long_run =
        context_.calls() - first_call_ > context_.Sweeps(100) &&
        groups_.size() == 1 && !context_.noise.transient_failures();
    if (!long_run) co_return Handover{Next::kFirstDesign, before};
    co_return Handover{Next::kStochasticNewton, before, NAN,
                       group.ellipsoid().radii(), group.scenarios()};
  }
  if (!limits_) co_await Pull(context_, transformation_, position_);
  const Vector x = transformation_.IntoBox(position_.average);
  if (!std::isnan(position_.value)) {
    const Ellipsoid ellipsoid = group.ellipsoid();
    const Candidate candidate = {
        .point = context_.oracle.Predicted(x, position_.value, group.count()),
        .radius = ellipsoid.radius(),
        .extents = groups_.size() == 1
                       ? ellipsoid.Extents()
                             .cwiseMax(1e-13 * context_.scaling.sizes())
                             .eval()
                       : Vector(),
        .estimated_gap =
            group.estimated_gap() * static_cast<double>(groups_.size()),
        .noise = std::sqrt(group.noise().value)};
    if (limits_) {
      co_await limits_->Offer(candidate);
    } else {
      context_.offer(candidate);
    }
  }
  if (turn_ % groups_.size() != 0 || !group.ends_cycle()) {
    co_return std::nullopt;
  }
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
