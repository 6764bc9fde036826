#include "stratopt/solvers/auto/global/convexity.h"

#include <array>
#include <cmath>
#include <vector>

#include "stratopt/sampling/estimate.h"

namespace stratopt::internal {
namespace {

constexpr double kSteepening = 1.9;
// Three scenarios give a standard error only two degrees of freedom.
constexpr double kErrors = 5;

}  // namespace

bool RefutesConvexity(const Context& context, const Candidate& candidate,
                      const Vector& far, double share) {
  Oracle& oracle = context.oracle;
  const Vector& x = candidate.point.x;
  const std::array<Vector, 3> points = {x, x + share * (far - x), far};
  // Smooth basins are often a little concave, so the chord is made steeper.
  const auto excess = [&](double center, double near, double end) {
    return near - center - kSteepening * share * std::max(0.0, end - center);
  };
  if (oracle.noise() == NoiseKind::kIndependent) {
    const Archive::Entry* known = oracle.archive().Find(far);
    const double end =
        known != nullptr ? known->point.means[0] : oracle.Value(far);
    const double center = candidate.point.means[0];
    const double first = excess(center, oracle.Value(points[1]), end);
    // Only a call that stands out is worth repeating.
    if (!(first > 1.5 * candidate.noise)) return false;
    const std::vector<double> again = oracle.Values(std::span(points).first(2));
    return std::isfinite(first) &&
           excess(again[0], again[1], end) > candidate.noise &&
           first + excess(center, again[1], end) > 4 * candidate.noise;
  }
  const std::vector<double> values = oracle.Values(points);
  const double first = excess(values[0], values[1], values[2]);
  if (!(std::isfinite(first) &&
        first > 1e-6 * oracle.goal().FromStart(values[0]))) {
    return false;
  }
  if (!oracle.noisy()) return true;
  // One scenario's kinks and jumps are not the mean's.
  constexpr int64_t kScenarios = 3;
  const std::vector<Sample> samples =
      oracle.Samples(points, oracle.NextScenarios(kScenarios), kScenarios);
  RunningMoments excesses;
  for (int64_t i = 0; i < kScenarios && context.running(); ++i) {
    excesses.Add(excess(samples[0].values[i], samples[1].values[i],
                        samples[2].values[i]));
  }
  return excesses.mean() > kErrors * excesses.estimate().standard_error();
}

}  // namespace stratopt::internal
