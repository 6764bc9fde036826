#include "stratopt/solvers/auto/rare_events.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace stratopt::internal {
namespace {

// Up to `reach` from `x` along each variable, away from a bound that `x` is on.
Vector Offset(Context& context, const Vector& x, const Vector& reach) {
  Vector offset = reach;
  for (double& part : offset) part *= context.search.stream().Uniform(-1, 1);
  return (context.box().Project(x + offset).array() == x.array())
      .select(-offset, offset);
}

}  // namespace

bool StaysNoiseFree(Context& context, const Vector& x, double value) {
  Oracle& oracle = context.oracle;
  const Evaluator& evaluator = context.search.evaluator();
  if (oracle.noise() != NoiseKind::kNone || evaluator.declared_noise_free()) {
    return true;
  }
  const double tolerance = 1e-6 * oracle.FromStart(value);
  const Vector reach = 1e-11 * (x.cwiseAbs() + context.leash.sizes());
  const int64_t count = std::clamp<int64_t>(evaluator.calls() / 4, 16, 64);
  for (int64_t i = 0; i < count && context.running(); ++i) {
    const Vector near = x + Offset(context, x, reach);
    const double other = oracle.FreshValue(near);
    if (!(std::abs(other - value) > tolerance)) continue;
    // Unless `x` is on the edge of a cliff, one of the two was by chance.
    oracle.Compare(other, oracle.FreshValue(near));
    if (!oracle.noisy()) oracle.Compare(value, oracle.FreshValue(x));
    break;
  }
  return !oracle.noisy();
}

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

}  // namespace stratopt::internal
