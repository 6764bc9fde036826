#include "stratopt/solvers/core/assessment.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "absl/strings/str_cat.h"
#include "stratopt/base/text.h"
#include "stratopt/solvers/core/estimate_at.h"
#include "stratopt/solvers/core/verdicts.h"

namespace stratopt {
namespace {

// Less headroom than this share of the improvement is not worth more calls,
// unless the result's estimate is precise enough to show it.
constexpr double kUsefulShare = 0.01;
constexpr double kVisibleShare = 1e-9;

constexpr char kOwnEstimate[] =
    "; the estimate is the search's own and may be optimistic";

// Whether calls failed at the user's start, so the search began near it.
bool StartMoved(const Search& search) {
  return search.space().start() != search.space().given_start();
}

// A standard error takes two calls at each point, and verdicts all they can
// get.
int64_t CallsAtStart(const Search& search, int64_t calls) {
  const int64_t parts = search.space().has_output_constraints() ? 8 : 3;
  return calls < 4 ? 0 : std::max<int64_t>(2, calls / parts);
}

std::vector<ConstraintCheck> Verdicts(Search& search, const Sample& fresh) {
  return CheckConstraints(search.space(), search.evaluator(), fresh,
                          search.latest().constraints, search.confidence());
}

bool AllMet(const std::vector<ConstraintCheck>& checks) {
  return std::ranges::all_of(checks, [](const ConstraintCheck& check) {
    return check.verdict == Compliance::kMet;
  });
}

// The start's mean less the result's. Pairs of counts or indicators can all
// agree by chance, which must not pass for a known difference.
Estimate Gain(const Sample& result, const Sample& start) {
  const Estimate paired = Difference(start, result);
  std::vector<double> values = start.values;
  std::erase_if(values, [](double value) { return std::isnan(value); });
  std::ranges::sort(values);
  const bool ties = std::ranges::adjacent_find(values) != values.end();
  return ties && paired.standard_error() <= 1e-12 * std::abs(paired.mean)
             ? UnpairedDifference(start, result)
             : paired;
}

// Beyond doubt, so that acting on it hardly biases the estimate.
bool ClearlyWorse(const Sample& result, const Sample& start,
                  const Estimate& gain) {
  const auto errors = [](double least, const Estimate& estimate) {
    return (least + 20 / std::pow(estimate.degrees_of_freedom, 2)) *
           estimate.standard_error();
  };
  // An explosion at the result would excuse itself in the gain's error, so it
  // is also judged by one call's noise at the start.
  const Estimate at_start = start.estimate();
  const double limit =
      at_start.mean + std::sqrt(start.moments.variance()) + errors(2, at_start);
  return gain.mean < -errors(3, gain) ||
         (gain.mean < 0 && result.estimate().mean > limit);
}

void Compare(Search& search, const AssessmentPlan& plan, Sample& result,
             Assessment& assessment) {
  Evaluator& evaluator = search.evaluator();
  Sample start = {.x = search.space().start(),
                  .scenarios = evaluator.common_noise()
                                   ? result.scenarios
                                   : evaluator.NewScenarios(Sampler::kIid)};
  if (!evaluator.Grow(
          start, std::min(CallsAtStart(search, plan.calls), result.size())) ||
      !start.mostly_worked()) {
    return;
  }
  const Estimate gain = Gain(result, start);
  // Calls that all give one value show only that the difference is small.
  const bool blind =
      gain.mean == 0 && gain.variance == 0 && evaluator.values_differ();
  assessment.improvement = {gain.mean, blind ? NAN : gain.standard_error()};
  if (!plan.guarded || !ClearlyWorse(result, start, gain) ||
      !AllMet(Verdicts(search, start))) {
    return;
  }
  result = start;
  assessment.best = {start.x, start.estimate(), NAN, start.moments.count(),
                     HUGE_VAL};
  Ending& ending = assessment.ending;
  if (ending.termination == Termination::kConverged) {
    ending = {Termination::kBudget, "the search ended"};
  }
  ending.message +=
      "; fresh calls found the search's point worse than the start, so this is "
      "the start";
}

// Returns false if the fresh calls gave no estimate.
bool Measure(Search& search, const AssessmentPlan& plan, Sample& result,
             Assessment& assessment) {
  Evaluator& evaluator = search.evaluator();
  Iterate& best = assessment.best;
  const bool compare =
      plan.compare && !StartMoved(search) && best.x != search.space().start();
  const int64_t at_start = compare ? CallsAtStart(search, plan.calls) : 0;
  // Independent draws: with a few dozen calls, only their error is reliable.
  const absl::StatusOr<Sample> fresh =
      SampleAt(evaluator, best.x, Sampler::kIid, plan.calls - at_start);
  if (!fresh.ok()) {
    if (!evaluator.halted()) {
      assessment.ending = {Termination::kFailures,
                           "most fresh calls at the result failed"};
    }
    return false;
  }
  best.estimate = fresh->estimate();
  best.sample_size = best.estimate.count;
  result = *fresh;
  if (at_start > 0) Compare(search, plan, result, assessment);
  return true;
}

// A result that breaks a constraint must not pass for a solution.
void ReportBreach(const Search& search, Assessment& assessment) {
  const std::vector<Belief>& beliefs = search.latest().constraints;
  Ending& ending = assessment.ending;
  for (size_t i = 0; i < assessment.constraints.size(); ++i) {
    const ConstraintCheck& check = assessment.constraints[i];
    const internal::Constraint& constraint = search.space().constraints()[i];
    const bool expected = !beliefs.empty() &&
                          constraint.relation != internal::Relation::kEqual &&
                          constraint.Excess(beliefs[i].estimate) > 0;
    if (check.verdict == Compliance::kMet ||
        (check.verdict == Compliance::kUnsure && !expected)) {
      continue;
    }
    ending.termination = Termination::kInfeasible;
    const bool believed = !beliefs.empty() &&
                          constraint.Excess(beliefs[i].estimate) < 0 &&
                          constraint.relation != internal::Relation::kEqual;
    ending.message = absl::StrCat(
        believed ? "the search took this point to be feasible, but fresh calls "
                   "show that it "
                 : "no point was found that meets the constraints; this is the "
                   "nearest, and it ",
        check.verdict == Compliance::kBroken ? "breaks " : "seems to break ",
        Quote(check.text), "; ", ending.message);
    return;
  }
  if (ending.termination == Termination::kConverged && !search.noise_free() &&
      !AllMet(assessment.constraints)) {
    ending.termination = Termination::kBudget;
  }
}

MoreBudget Outlook(const Assessment& assessment) {
  const Termination termination = assessment.ending.termination;
  if (termination == Termination::kConverged) {
    return MoreBudget::kUnlikelyToHelp;
  }
  const Iterate& best = assessment.best;
  if (termination == Termination::kFailures ||
      termination == Termination::kInfeasible || std::isnan(best.headroom)) {
    return MoreBudget::kUnknown;
  }
  const double visible =
      std::fmax(best.estimate.standard_error(),
                kVisibleShare * std::abs(best.estimate.mean));
  const double useful =
      std::fmin(visible, kUsefulShare * assessment.improvement.estimate);
  return best.headroom > std::max(0.0, useful) ? MoreBudget::kLikelyToHelp
                                               : MoreBudget::kUnlikelyToHelp;
}

}  // namespace

absl::StatusOr<Assessment> Assess(Search& search, const Ending& ending,
                                  const AssessmentPlan& plan) {
  Evaluator& evaluator = search.evaluator();
  const bool searched = evaluator.calls() > 0;
  const bool explored = evaluator.calls() > 2 * search.space().dimension() + 1;
  Assessment assessment = {search.latest(), ending};
  std::string& message = assessment.ending.message;
  Sample fresh = {.x = assessment.best.x};
  if (plan.exact) {
    if (plan.calls > 0) {
      fresh = SampleAt(evaluator, fresh.x, Sampler::kIid, plan.calls)
                  .value_or(fresh);
    }
    Estimate& estimate = assessment.best.estimate;
    estimate.variance = 0;
    if (!StartMoved(search)) {
      assessment.improvement = {
          evaluator.start_samples().front().values[0] - estimate.mean, 0};
    }
    message += "; the objective showed no noise";
  } else if (plan.calls == 0 || evaluator.halted() ||
             !Measure(search, plan, fresh, assessment)) {
    if (!searched) return evaluator.NoResult();
    message += kOwnEstimate;
  }
  if (StartMoved(search)) {
    message += "; calls failed at the start, so the search began near it";
  } else if (assessment.best.x == search.space().start()) {
    assessment.improvement = {0, 0};
  }

  if (search.space().start_was_outside()) {
    message += "; the start was moved to meet the constraints and integers";
  }
  assessment.outputs = MeasureOutputs(evaluator, fresh);
  assessment.constraints = Verdicts(search, fresh);
  ReportBreach(search, assessment);
  if (search.space().has_output_constraints() &&
      assessment.improvement.estimate < 0) {
    message +=
        "; the start's objective is better, as it may be if the start breaks a "
        "constraint";
  }

  Termination& termination = assessment.ending.termination;
  if (evaluator.outage() > 0) {
    termination = Termination::kFailures;
    message = absl::StrCat("the last ", evaluator.outage(),
                           " calls failed, even repeats of one that had "
                           "worked, so the simulator seems to be down",
                           kOwnEstimate);
  }
  if (evaluator.out_of_time()) termination = Termination::kTimeLimit;
  if (evaluator.cancelled()) termination = Termination::kCancelled;
  assessment.more_budget = Outlook(assessment);
  if (explored && !evaluator.values_differ()) {
    absl::StrAppend(&message,
                    "; every call gave the same value, so the objective is "
                    "flat wherever it was tried");
    assessment.more_budget = MoreBudget::kUnknown;
  }
  return assessment;
}

}  // namespace stratopt
