#include "stratopt/solvers/auto/averaging.h"

#include <algorithm>
#include <vector>

#include "stratopt/solvers/auto/newton_group.h"

namespace stratopt::internal {
namespace {

using Eigen::Index;

// An ellipsoid costs the square of its size for every call, and as many calls
// to learn. Past this many variables it is block diagonal.
constexpr int64_t kLargestGroup = 100;

std::vector<NewtonGroup> MakeGroups(Context& context, const Fold& fold,
                                    const Handover& from) {
  std::vector<NewtonGroup> groups;
  if (from.radii.size() > 0) {
    groups.emplace_back(context, fold, 0, Ellipsoid(from.radii), from);
    return groups;
  }
  const int64_t dimension = from.x.size();
  // Small groups also let a tiny budget take a few steps.
  const int64_t largest = std::clamp<int64_t>(
      context.search.evaluator().budget() / 8, 1, kLargestGroup);
  const int64_t count = (dimension + largest - 1) / largest;
  const Vector lengths = context.FirstProbes(context.constants.averaging_probe);
  groups.reserve(count);
  for (int64_t i = 0; i < count; ++i) {
    const Index first = i * dimension / count;
    const Index size = (i + 1) * dimension / count - first;
    groups.emplace_back(context, fold, first,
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
      context.constants.bound_zone * context.leash.sizes();
  return (lower > 0 && upper < HUGE_VAL &&
          context.search.space().start().array() > 100 * lower)
      .select(zones.min(10 * lower), zones);
}

void Pull(Context& context, const Fold& fold, Position& position) {
  const Vector x = fold.IntoBox(position.iterate);
  const Vector pulled = context.leash.Pull(x);
  if (pulled == x) return;
  const Vector outside = fold.OutOfBox(pulled);
  for (Vector* point :
       {&position.iterate, &position.anchor, &position.average}) {
    *point = (pulled.array() == x.array()).select(*point, outside);
  }
  position.center.reset();
}

}  // namespace

Handover RunAveraging(Context& context, const Handover& from) {
  const Fold fold(context.box(), Zones(context));
  std::vector<NewtonGroup> groups = MakeGroups(context, fold, from);
  const Vector start = fold.OutOfBox(from.x);
  Position position = {start, start, start};
  const auto ends = [&](Next next) {
    return std::ranges::any_of(groups, [&](const NewtonGroup& group) {
      return group.Ending(position) == next;
    });
  };
  do {
    for (NewtonGroup& group : groups) {
      group.Round(position);
      if (!context.running()) return {Next::kInterrupted};
      Pull(context, fold, position);
      if (std::isnan(position.value)) continue;
      context.incumbent.Offer(
          {.x = fold.IntoBox(position.average),
           .estimate = {.mean = position.value},
           .radius = group.radius(),
           .sample_size = group.count(),
           .headroom = group.headroom() * static_cast<double>(groups.size())});
    }
    if (ends(Next::kContradicted)) {
      return {Next::kContradicted, fold.IntoBox(position.average)};
    }
  } while (!std::ranges::all_of(groups, [&](const NewtonGroup& group) {
    return group.Ending(position).has_value();
  }));
  return {ends(Next::kBlocked)     ? Next::kBlocked
          : ends(Next::kConverged) ? Next::kConverged
                                   : Next::kFlat,
          fold.IntoBox(position.average), position.value};
}

}  // namespace stratopt::internal
