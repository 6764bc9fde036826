#include "stratopt/solvers/auto/race/rare_events.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include "absl/strings/str_cat.h"
#include "stratopt/base/text.h"

namespace stratopt::internal {
namespace {

// Up to `reach` from `x` along each variable, away from a bound that `x` is on.
Vector Offset(Context& context, const Vector& x, const Vector& reach) {
  Vector offset = reach;
  for (double& part : offset) part *= context.search.stream().Uniform(-1, 1);
  return (context.box().Project(x + offset).array() == x.array())
      .select(-offset, offset);
}

// If no noise has been found, tries points that all but equal `x` on fresh
// scenarios, in case its `value` came by chance. Returns false if that finds
// noise.
Task<bool> StaysNoiseFree(Context& context, const Vector& x, double value) {
  Oracle& oracle = context.oracle;
  if (context.noise.objective() != NoiseFound::kNone ||
      context.noise.declared_absent()) {
    co_return true;
  }
  const double tolerance = 1e-6 * context.goal.FromStart(value);
  const Vector reach = 1e-11 * (x.cwiseAbs() + context.scaling.sizes());
  const int64_t count = std::clamp<int64_t>(context.calls() / 4, 16, 64);
  for (int64_t i = 0; i < count && context.running(); ++i) {
    const Vector near = x + Offset(context, x, reach);
    const double other = co_await oracle.FreshValue(near);
    if (!(std::abs(other - value) > tolerance)) {
      context.noise.NoteComparison();
      continue;
    }
    // Unless `x` is on the edge of a cliff, one of the two was by chance.
    co_await oracle.Repeat(near);
    if (!context.noise.noisy()) co_await oracle.Repeat(x);
    break;
  }
  co_return !context.noise.noisy();
}

// Whether many scenarios agree on the change over a wide probe from `x`. Narrow
// probes cannot show the cost of a rare event, since they hardly ever change
// it.
Task<bool> ScenariosAgree(Context& context, const Vector& x) {
  constexpr int64_t kScenarios = 8;
  constexpr int64_t kMostRounds = 128;
  Oracle& oracle = context.oracle;
  int64_t rounds = std::min(kMostRounds, context.calls() / kScenarios + 16);
  for (int64_t round = 0; round < rounds; ++round) {
    const Vector offset = Offset(context, x, 2 * context.FirstProbes());
    const std::array<Vector, 2> points = {x + offset, x - offset};
    const std::vector<Sample> ends =
        co_await oracle.Samples(points, kScenarios);
    if (!context.running() || Difference(ends[0], ends[1]).standard_error() >
                                  1e-9 * ends[1].estimate().standard_error()) {
      co_return false;
    }
    // Scenarios that give the very same value are a sign of such events.
    if (ends[0].values[0] == ends[0].values[1]) rounds = kMostRounds;
  }
  co_return true;
}

// A constraint whose left side was one round number at every call, or null.
const Constraint* Unchanged(const Oracle& oracle) {
  for (Eigen::Index i = 1; i < oracle.goal().response_count(); ++i) {
    if (oracle.noise().profile(i).unchanged() &&
        !oracle.noise().KnownExact(i)) {
      return &oracle.goal().constraint(i);
    }
  }
  return nullptr;
}

// Repeats `x` itself, which alone tells noise from a step or a constraint's
// edge.
Task<bool> RepeatsAgree(Context& context, const Vector& x) {
  constexpr int64_t kUnsureCalls = 32;
  // For an output that has never changed at all, and so may be a rare loss.
  constexpr int64_t kUnchangedCalls = 300;
  Oracle& oracle = context.oracle;
  // A loss that has shown, but seldom, may be far larger here.
  for (Eigen::Index i = 1; i < context.goal.response_count(); ++i) {
    const NoiseProfile& profile = context.noise.profile(i);
    for (int64_t calls = 0; profile.noisy && profile.mostly_low() &&
                            calls < kUnchangedCalls && context.running();
         calls += kUnsureCalls) {
      co_await oracle.MeasureAlone(
          x, std::clamp<int64_t>(context.search.remaining(), 1, kUnsureCalls));
      const std::optional<DesignPoint> known = oracle.Known(x);
      if (known && known->means[i] > 0) co_return false;
    }
  }
  int64_t repeats = context.search.noise_free() ? 2 : kUnsureCalls;
  if (Unchanged(oracle) != nullptr) {
    repeats = std::max(
        repeats,
        std::min(context.search.remaining() / 2,
                 kUnchangedCalls -
                     static_cast<int64_t>(context.noise.profile(0).agreement)));
  }
  const int64_t before = context.noise.noisy_count();
  co_await oracle.Repeat(x, repeats);
  co_return context.noise.noisy_count() == before;
}

}  // namespace

Task<bool> MissedRareEvents(Context& context, const Handover& end) {
  Oracle& oracle = context.oracle;
  const SearchSpace& space = context.search.space();
  const bool restricted = oracle.violations() > 0 || context.goal.composite() ||
                          space.region().integer.any() ||
                          space.region().equal.any();
  if (restricted || space.has_output_constraints()) {
    if (!co_await RepeatsAgree(context, end.x)) co_return true;
  }
  if (restricted) co_return false;
  if (context.noise.objective() != NoiseFound::kCommon) {
    co_return !co_await StaysNoiseFree(context, end.x, end.value);
  }
  if (end.next != Next::kConverged) co_return false;
  if (co_await ScenariosAgree(context, end.x)) co_return false;
  context.noise.NoteRare();
  co_return true;
}

Task<bool> FindsHiddenNoise(const Context& context, const Vector& x) {
  Search& search = context.search;
  if (!search.noise().hidden()) co_return false;
  while (search.noise().hidden() && context.running()) {
    const int64_t calls =
        std::min(search.budget() - search.reserve() - search.calls(),
                 std::max(search.batch(), search.calls() / 32));
    if (calls <= 0) break;
    co_await context.oracle.MeasureAlone(x, calls);
  }
  // The calls that are left then go to the final estimate.
  if (!context.noise.any()) search.DistrustExactness();
  co_return context.noise.any();
}

std::string RareEventCaveats(const Oracle& oracle, int64_t budget) {
  std::string text;
  if (const Constraint* constraint = Unchanged(oracle)) {
    text = absl::StrCat(
        "; every call gave ", Quote(constraint->text),
        " the same left side, so a rare event may have been missed");
  }
  for (Eigen::Index i = 1; i < oracle.goal().response_count(); ++i) {
    const NoiseProfile& profile = oracle.noise().profile(i);
    const double allowed = -profile.low / (profile.high - profile.low);
    if (profile.two_valued() && profile.noisy && allowed > 0 &&
        allowed * static_cast<double>(budget) < 10) {
      absl::StrAppend(&text, "; ", Quote(oracle.goal().constraint(i).text),
                      " needs a budget of ", std::round(10 / allowed),
                      " or more");
    }
  }
  return text;
}

}  // namespace stratopt::internal
