#include "stratopt/solvers/core/target.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>

#include "absl/functional/function_ref.h"
#include "stratopt/solvers/core/expression_summary.h"

namespace stratopt {

std::optional<Sample> TargetTest::Confirm(
    const Vector& x, int64_t calls,
    absl::FunctionRef<Compliance(const Sample&, double)> feasible) {
  const int64_t most = std::max(2 * calls, evaluator_.calls() / 2);
  Sample sample = {x, evaluator_.NewScenarios(Sampler::kIid)};
  for (; calls <= most && calls - sample.size() <= evaluator_.remaining();
       calls *= 2) {
    if (!evaluator_.Grow(sample, calls) || !sample.mostly_worked()) break;
    ++looks_;
    const double risk = risk_ / (looks_ * (looks_ + 1));
    const Summary summary =
        SummarizeObjective(evaluator_, sample, 1 - 2 * risk);
    const double mean = evaluator_.Signed(summary.estimate);
    const double worst = std::max(evaluator_.Signed(summary.interval.low),
                                  evaluator_.Signed(summary.interval.high));
    const Compliance constraints = feasible(sample, 1 - risk);
    if (worst <= target_ && constraints == Compliance::kMet) return sample;
    // An interval narrows at least as the root of the calls.
    const double narrowed =
        (worst - mean) *
        std::sqrt(static_cast<double>(calls) / static_cast<double>(most));
    if (constraints == Compliance::kBroken || !(mean <= target_) ||
        (std::isfinite(worst) && mean + narrowed / 2 > target_)) {
      break;
    }
  }
  next_ = evaluator_.calls() + std::max<int64_t>(1, 2 * sample.size());
  return std::nullopt;
}

}  // namespace stratopt
