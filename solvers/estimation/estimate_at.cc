#include "stratopt/solvers/estimation/estimate_at.h"

#include <algorithm>

namespace stratopt {

void GrowInStages(Evaluator& evaluator, std::span<Sample> samples, int64_t size,
                  int64_t calls) {
  constexpr int64_t kTrialCalls = 8;
  const ScenarioSet& scenarios = *samples[0].scenarios;
  const int64_t end = evaluator.calls() + calls;
  const auto fewest = [&] {
    return std::ranges::min_element(samples, {}, &Sample::size)->size();
  };
  const auto affordable = [&] {
    return fewest() + (end - evaluator.calls()) / std::ssize(samples);
  };
  size = std::min(size, affordable());
  if (size > 1) size = std::max<int64_t>(1, scenarios.SizeAtMost(size));
  // A census cannot grow out of a smaller sample, so it starts at a full pass.
  int64_t stage = fewest() > 0 ? size : std::min(size, kTrialCalls);
  while (scenarios.IsCensus(size) && !scenarios.IsCensus(stage)) ++stage;
  while (evaluator.Grow(samples, stage) && stage < size &&
         std::ranges::any_of(
             samples,
             [](const Sample& sample) { return sample.moments.count() > 0; })) {
    // Repeats come out of the later stages.
    size = std::min(size, affordable());
    // A last stage of a few calls would leave most threads idle.
    stage = 2 * stage * kTrialCalls > size ? size : stage * kTrialCalls;
  }
}

}  // namespace stratopt
