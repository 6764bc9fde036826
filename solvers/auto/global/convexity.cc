#include "stratopt/solvers/auto/global/convexity.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "stratopt/sampling/estimate.h"

namespace stratopt::internal {
namespace {

// Three scenarios give a standard error only two degrees of freedom.
constexpr double kErrors = 5;

}  // namespace

Task<bool> RefutesConvexity(const Context& context, const Candidate& candidate,
                            const Vector& far, double share) {
  Oracle& oracle = context.oracle;
  const Vector& x = candidate.point.x;
  const std::array<Vector, 3> points = {x, x + share * (far - x), far};
  // Smooth basins are often a little concave, so the chord is made steeper.
  const auto excess = [&](double center, double near, double end) {
    return near - center -
           context.settings.global.steepening * share *
               std::max(0.0, end - center);
  };
  if (context.noise.objective() == NoiseFound::kIndependent) {
    if (context.archive.Find(far) == nullptr) co_await oracle.Value(far);
    if (!context.running()) co_return false;
    const double end = oracle.Known(far).value_or(candidate.point).means[0];
    const double center = candidate.point.means[0];
    const double first = excess(center, co_await oracle.Value(points[1]), end);
    // Only a call that stands out is worth repeating.
    if (!(first > context.settings.global.repeat_errors * candidate.noise)) {
      co_return false;
    }
    const std::vector<double> again =
        co_await oracle.Values(std::span(points).first(2));
    co_return std::isfinite(first) &&
        excess(again[0], again[1], end) >
            candidate.noise&& first + excess(center, again[1], end) >
            context.settings.global.refuting_errors* candidate.noise;
  }
  const std::vector<double> values = co_await oracle.Values(points);
  const double first = excess(values[0], values[1], values[2]);
  if (!(std::isfinite(first) &&
        first > 1e-6 * context.goal.FromStart(values[0]))) {
    co_return false;
  }
  if (!context.noise.noisy()) co_return true;
  // One scenario's kinks and jumps are not the mean's.
  constexpr int64_t kScenarios = 3;
  const std::vector<Sample> samples =
      co_await oracle.Samples(points, kScenarios);
  RunningMoments excesses;
  for (int64_t i = 0; i < kScenarios && context.running(); ++i) {
    excesses.Add(excess(samples[0].values[i], samples[1].values[i],
                        samples[2].values[i]));
  }
  co_return excesses.mean() > kErrors* excesses.estimate().standard_error();
}

}  // namespace stratopt::internal
