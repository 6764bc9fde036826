#include "stratopt/solvers/estimation/estimate_at.h"

#include <algorithm>

#include "stratopt/base/status_macros.h"

namespace stratopt {

absl::StatusOr<Sample> SampleAt(Evaluator& evaluator, const Vector& x,
                                Sampler sampler, int64_t calls) {
  constexpr int64_t kTrialCalls = 8;
  Sample sample = {.x = x, .scenarios = evaluator.NewScenarios(sampler)};
  const int64_t calls_before = evaluator.calls();
  int64_t size = std::max<int64_t>(1, sample.scenarios->SizeAtMost(calls));
  // A census cannot grow out of a smaller sample, so it starts at a full pass.
  int64_t stage = std::min(size, kTrialCalls);
  while (sample.scenarios->IsCensus(size) &&
         !sample.scenarios->IsCensus(stage)) {
    ++stage;
  }
  while (evaluator.Grow(sample, stage) && stage < size &&
         sample.moments.count() > 0) {
    // Repeats come out of the later stages.
    size = std::min(size,
                    calls - (evaluator.calls() - calls_before - sample.size()));
    // A last stage of a few calls would leave most threads idle.
    stage = 2 * stage * kTrialCalls > size ? size : stage * kTrialCalls;
  }
  if (sample.size() == 0 || !sample.mostly_worked()) {
    return evaluator.NoResult();
  }
  return sample;
}

absl::Status CheckCount(const char* name, int64_t value, int64_t low,
                        int64_t high) {
  if (low <= value && value <= high) return absl::OkStatus();
  return Invalid(name, " must be from ", low, " to ", high, ", not ", value);
}

}  // namespace stratopt
