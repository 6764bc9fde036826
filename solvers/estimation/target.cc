#include "stratopt/solvers/estimation/target.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>

#include "absl/functional/function_ref.h"
#include "stratopt/solvers/estimation/expression_summary.h"
#include "stratopt/solvers/estimation/verdicts.h"

namespace stratopt {

namespace {

// The share of calls that an event must strike for a test to be sure to meet
// it; and the same for a model that has shown no randomness at all.
constexpr double kRarestEvent = 0.05;
constexpr double kRarestIfExact = 0.1;

}  // namespace

int64_t TargetTest::LeastCalls() const {
  if (evaluator_.noise().declared_absent()) return 2;
  const bool exact = evaluator_.noise().ReportedKind() == NoiseFound::kNone;
  return CallsToMeet(exact ? kRarestIfExact : kRarestEvent, 1 - risk_);
}

std::optional<Sample> TargetTest::Confirm(
    const Vector& x, int64_t calls,
    absl::FunctionRef<Compliance(const Sample&, double)> feasible) {
  const int64_t most =
      std::max(2 * std::max(calls, LeastCalls()), evaluator_.calls() / 2);
  Sample sample = {x, evaluator_.NewScenarios(Sampler::kIid)};
  for (; calls <= most && std::max(calls, LeastCalls()) - sample.size() <=
                              evaluator_.remaining();
       calls = calls < LeastCalls() ? std::min(2 * calls, LeastCalls())
                                    : 2 * calls) {
    if (!evaluator_.Grow(sample, calls) || !sample.mostly_worked()) break;
    // A look that cannot say yes takes none of the risk.
    const bool enough = calls >= LeastCalls();
    const double look = enough ? ++looks_ : looks_ + 1;
    const double risk = risk_ / (look * (look + 1));
    const Summary summary =
        SummarizeObjective(evaluator_, sample, 1 - 2 * risk);
    const double mean = evaluator_.goal().Signed(summary.estimate);
    const double worst =
        std::max(evaluator_.goal().Signed(summary.interval.low),
                 evaluator_.goal().Signed(summary.interval.high));
    const Compliance constraints = feasible(sample, 1 - risk);
    if (enough && worst <= target_ && constraints == Compliance::kMet) {
      return sample;
    }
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
