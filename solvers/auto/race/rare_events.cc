#include "stratopt/solvers/auto/race/rare_events.h"

#include <algorithm>
#include <array>
#include <cmath>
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
// scenarios, in case its `value` was luck. Returns false if that finds noise.
bool StaysNoiseFree(Context& context, const Vector& x, double value) {
  Oracle& oracle = context.oracle;
  const Evaluator& evaluator = context.search.evaluator();
  if (oracle.noise() != NoiseKind::kNone || evaluator.declared_noise_free()) {
    return true;
  }
  const double tolerance = 1e-6 * oracle.goal().FromStart(value);
  const Vector reach = 1e-11 * (x.cwiseAbs() + context.scaling.sizes());
  const int64_t count = std::clamp<int64_t>(evaluator.calls() / 4, 16, 64);
  for (int64_t i = 0; i < count && context.running(); ++i) {
    const Vector near = x + Offset(context, x, reach);
    const double other = oracle.FreshValue(near);
    if (!(std::abs(other - value) > tolerance)) {
      context.search.evaluator().NoteComparison();
      continue;
    }
    // Unless `x` is on the edge of a cliff, one of the two was by chance.
    oracle.Repeat(near);
    if (!oracle.noisy()) oracle.Repeat(x);
    break;
  }
  return !oracle.noisy();
}

// Whether many scenarios agree on the change over a wide probe from `x`. Narrow
// probes cannot show the cost of a rare event, since they hardly ever change
// it.
bool ScenariosAgree(Context& context, const Vector& x) {
  constexpr int64_t kScenarios = 8;
  constexpr int64_t kMostRounds = 128;
  Oracle& oracle = context.oracle;
  int64_t rounds = std::min(
      kMostRounds, context.search.evaluator().calls() / kScenarios + 16);
  for (int64_t round = 0; round < rounds; ++round) {
    const Vector offset = Offset(context, x, 2 * context.FirstProbes());
    const std::vector<Sample> ends =
        oracle.Samples(std::array<Vector, 2>{x + offset, x - offset},
                       oracle.NextScenarios(kScenarios), kScenarios);
    if (!context.running() || Difference(ends[0], ends[1]).standard_error() >
                                  1e-9 * ends[1].estimate().standard_error()) {
      return false;
    }
    // Scenarios that give the very same value are a sign of such events.
    if (ends[0].values[0] == ends[0].values[1]) rounds = kMostRounds;
  }
  return true;
}

// A constraint whose left side was one round number at every call, or null.
const Constraint* Unchanged(const Oracle& oracle) {
  for (Eigen::Index i = 1; i < oracle.goal().response_count(); ++i) {
    if (oracle.profile(i).unchanged() && !oracle.KnownExact(i)) {
      return &oracle.goal().constraint(i);
    }
  }
  return nullptr;
}

// Repeats `x` itself, which alone tells noise from a step or a constraint's
// edge.
bool RepeatsAgree(Context& context, const Vector& x) {
  constexpr int64_t kUnsureCalls = 32;
  // For an output that has never changed at all, and so may be a rare loss.
  constexpr int64_t kUnchangedCalls = 300;
  Oracle& oracle = context.oracle;
  int64_t repeats = context.search.noise_free() ? 2 : kUnsureCalls;
  if (Unchanged(oracle) != nullptr) {
    repeats = std::max(
        repeats, std::min(context.search.evaluator().remaining() / 2,
                          kUnchangedCalls - static_cast<int64_t>(
                                                oracle.profile(0).agreement)));
  }
  const int64_t before = oracle.noisy_count();
  oracle.Repeat(x, repeats);
  return oracle.noisy_count() == before;
}

}  // namespace

bool MissedRareEvents(Context& context, const Handover& end) {
  Oracle& oracle = context.oracle;
  const SearchSpace& space = context.search.space();
  const bool restricted =
      oracle.violations() > 0 || oracle.goal().composite() ||
      space.region().whole.any() || space.region().equal.any();
  if ((restricted || space.has_output_constraints()) &&
      !RepeatsAgree(context, end.x)) {
    return true;
  }
  if (restricted) return false;
  if (oracle.noise() != NoiseKind::kCommon) {
    return !StaysNoiseFree(context, end.x, end.value);
  }
  if (end.next != Next::kConverged || ScenariosAgree(context, end.x)) {
    return false;
  }
  oracle.NoteRareNoise();
  return true;
}

bool FindsHiddenNoise(const Context& context, const Vector& x) {
  Search& search = context.search;
  const Evaluator& evaluator = search.evaluator();
  if (!evaluator.hides_noise()) return false;
  while (evaluator.hides_noise() && context.running()) {
    const int64_t calls =
        std::min(search.budget() - search.reserve() - evaluator.calls(),
                 std::max(search.batch(), evaluator.calls() / 32));
    if (calls <= 0) break;
    context.oracle.MeasureAlone(x, calls);
  }
  // The calls that are left then go to the final estimate.
  search.SetNoiseFree(false);
  return context.oracle.any_noise();
}

std::string RareEventCaveats(const Oracle& oracle, int64_t budget) {
  std::string text;
  if (const Constraint* constraint = Unchanged(oracle)) {
    text = absl::StrCat(
        "; every call gave ", Quote(constraint->text),
        " the same left side, so a rare event may have been missed");
  }
  for (Eigen::Index i = 1; i < oracle.goal().response_count(); ++i) {
    const NoiseProfile& profile = oracle.profile(i);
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
