#include "stratopt/solvers/run/assessment.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "stratopt/base/text.h"
#include "stratopt/solvers/estimation/expression_summary.h"
#include "stratopt/solvers/estimation/improvement.h"
#include "stratopt/solvers/estimation/verdicts.h"
#include "stratopt/solvers/evaluation/evaluator.h"

namespace stratopt {
namespace {

// Less estimated gap than this share of the improvement is not worth more
// calls, unless the result's estimate is precise enough to show it.
constexpr double kUsefulShare = 0.01;
constexpr double kVisibleShare = 1e-9;

constexpr char kOwnEstimate[] =
    "; the estimate is the search's own and may be optimistic";

// Whether calls failed at the user's start, so the search began near it.
bool StartMoved(const Search& search) {
  return search.space().start() != search.space().given_start();
}

// A standard error takes two calls at each point, and verdicts all they can
// get. An interval from fewer than four is very wide.
int64_t CallsAtStart(const Search& search, const AssessmentPlan& plan) {
  if (plan.calls < 4 || plan.start_calls == StartCalls::kNone ||
      StartMoved(search) || search.latest().x == search.space().start()) {
    return 0;
  }
  const int64_t share =
      plan.calls / (search.space().has_output_constraints() ? 8 : 3);
  const int64_t least = plan.start_calls == StartCalls::kLast
                            ? 2
                            : std::clamp<int64_t>(plan.calls / 2, 2, 4);
  return std::max(least, share);
}

FreshCalls MakeFreshCalls(Search& search, const AssessmentPlan& plan) {
  Evaluator& evaluator = search.evaluator();
  const Vector& x = search.latest().x;
  FreshCalls fresh = {.result = {x}};
  const int64_t at_start = plan.exact ? 0 : CallsAtStart(search, plan);
  if (search.confirmation() && !plan.exact) {
    evaluator.BeginEstimate();
    fresh = CallStartAfter(evaluator, *search.confirmation(),
                           search.space().start(),
                           std::min(at_start, evaluator.remaining()));
  } else if (plan.calls > 0 && !evaluator.halted()) {
    evaluator.BeginEstimate();
    fresh = (plan.start_calls == StartCalls::kInTurns ? CallInTurns
                                                      : CallStartLast)(
        evaluator, x, plan.calls - at_start, search.space().start(), at_start);
  }
  if (plan.exact) fresh.start = evaluator.start_samples().front();
  return fresh;
}

bool MostlyWorked(const Sample& sample) {
  return sample.size() > 0 && sample.mostly_worked();
}

// Sets the improvement. If that is clearly negative, the start may become the
// result.
void Compare(Search& search, const AssessmentPlan& plan, FreshCalls& fresh,
             Iterate& best, Ending& ending, Result& result) {
  const Evaluator& evaluator = search.evaluator();
  const Summary gain =
      MeasureImprovement(evaluator, fresh, search.confidence());
  // Calls that all give one value show only that the difference is small.
  const bool blind =
      gain.standard_error == 0 &&
      (evaluator.noise().hidden() ||
       (gain.estimate == 0 && evaluator.noise().values_differ()));
  result.improvement =
      blind ? Improvement{gain.estimate}
            : Improvement{gain.estimate, gain.standard_error, gain.interval};
  if (gain.rare_tail) {
    result.notes.push_back(
        RareTailNote({{"the improvement"}}, fresh.start.size()));
  }
  const ConstraintCheck failures =
      CheckFailures(evaluator, fresh.start, search.confidence());
  if (!plan.guarded || !ClearlyWorse(evaluator, fresh, gain) ||
      (evaluator.goal().limits_failures() &&
       failures.verdict != Compliance::kMet) ||
      Overall(CheckConstraints(evaluator, fresh.start, best.constraints,
                               search.confidence())) != Compliance::kMet) {
    return;
  }
  fresh.result = fresh.start;
  best = {fresh.start.x, {}, NAN, 0, HUGE_VAL};
  result.notes.clear();
  if (ending.termination == Termination::kConverged ||
      ending.termination == Termination::kTolerance) {
    ending = {Termination::kBudget, "the search ended"};
  }
  ending.message +=
      "; fresh calls found the search's point worse than the start, so this is "
      "the start";
}

// For a search whose calls all agreed, so that its own value is the answer.
void TakeAsExact(const Search& search, const FreshCalls& fresh,
                 const Iterate& best, Ending& ending, Result& result) {
  const Evaluator& evaluator = search.evaluator();
  const double error = evaluator.noise().hidden() ? NAN : 0;
  const auto interval = [&](double value) {
    return ConfidenceInterval{value - error, value + error};
  };
  result.estimate = evaluator.goal().Signed(best.estimate.mean);
  result.standard_error = error;
  result.interval = interval(result.estimate);
  if (!StartMoved(search) && MostlyWorked(fresh.start)) {
    const double gain =
        evaluator.goal().Signed(
            SummarizeObjective(evaluator, fresh.start, search.confidence())
                .estimate) -
        best.estimate.mean;
    result.improvement = {gain, error, interval(gain)};
  }
  ending.message += "; the objective showed no noise";
  result.unseen_share =
      evaluator.noise().declared_absent()
          ? 0
          : UnseenShare(evaluator.noise().comparisons(), search.confidence());
  if (result.unseen_share == 0) return;
  absl::StrAppend(&ending.message, ", though an event on under ",
                  Percent(result.unseen_share),
                  " of calls could have been missed");
}

// Sets every figure of the result that a fresh call could give.
void Measure(Search& search, const AssessmentPlan& plan, FreshCalls fresh,
             Iterate& best, Ending& ending, Result& result) {
  const Evaluator& evaluator = search.evaluator();
  const bool noisy = evaluator.noise().objective_varies();
  const bool exact = plan.exact && !noisy;
  if (!MostlyWorked(fresh.result)) {
    if (!exact && plan.calls > 0 && !evaluator.halted()) {
      ending = {Termination::kFailures,
                "most fresh calls at the result failed"};
      result.failure_share =
          CheckFailures(evaluator, fresh.result, search.confidence());
    }
    fresh.result = {best.x};
  } else if (!plan.exact && MostlyWorked(fresh.start)) {
    Compare(search, plan, fresh, best, ending, result);
  }
  MeasurePoint(evaluator, fresh.result, search.latest().constraints,
               search.confidence(), result);
  if (exact) {
    TakeAsExact(search, fresh, best, ending, result);
  } else if (fresh.result.size() > 0) {
    best.sample_size = fresh.result.moments.count();
  } else {
    const double error = best.estimate.standard_error();
    result.estimate = evaluator.goal().Signed(best.estimate.mean);
    result.standard_error = noisy && error == 0 ? NAN : error;
    ending.message += kOwnEstimate;
  }
  best.estimate = {evaluator.goal().Signed(result.estimate),
                   std::pow(result.standard_error, 2)};
  if (evaluator.goal().first_further() > 0) {
    result.outputs[0] = {result.outputs[0].name, result.estimate,
                         result.standard_error, result.interval};
  }
  if (fresh.result.size() > 0 && std::isnan(result.estimate)) {
    ending = {Termination::kFailures,
              "the objective is undefined at the best point that was found"};
  }
  if (fresh.drifts) {
    result.notes.emplace_back(
        "the simulator seems to drift: its values change with the order of the "
        "calls. The improvement allows for that, but the estimate and its "
        "interval hold only for the time when they were made");
  }
}

void ReportFailures(const Evaluator& evaluator, const ConstraintCheck& check,
                    Ending& ending) {
  const double asked = evaluator.goal().failure_share();
  if (!Unproven(check) || ending.termination == Termination::kFailures) return;
  if (check.verdict == Compliance::kBroken ||
      (evaluator.noise().has_outcomes() &&
       evaluator.goal().failure_limit() > asked && check.estimate > asked)) {
    ending.termination = Termination::kFailures;
    ending.message = absl::StrCat(
        "about ", Percent(check.estimate),
        " of scenarios fail at this point, which is over the failure share of ",
        Percent(asked), "; ", ending.message);
  } else if (ending.termination == Termination::kConverged &&
             check.estimate > asked) {
    ending.termination = Termination::kBudget;
  }
}

// A result that breaks a constraint must not pass for a solution.
void ReportViolation(const Search& search,
                     const std::vector<ConstraintCheck>& checks,
                     Ending& ending) {
  const std::vector<Belief>& beliefs = search.latest().constraints;
  for (size_t i = 0; i < checks.size(); ++i) {
    const ConstraintCheck& check = checks[i];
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
      Overall(checks) != Compliance::kMet) {
    ending.termination = Termination::kBudget;
  }
}

void ReportHalt(const Search& search, Ending& ending) {
  const Evaluator& evaluator = search.evaluator();
  if (evaluator.outage() > 0) {
    ending = {Termination::kFailures,
              search.Interruption().message + kOwnEstimate};
  }
  if (evaluator.out_of_time()) ending.termination = Termination::kTimeLimit;
  if (evaluator.cancelled()) ending.termination = Termination::kCancelled;
}

MoreBudget Outlook(const Assessment& assessment, bool basins_left) {
  const Termination termination = assessment.result.termination;
  if (termination == Termination::kFailures ||
      termination == Termination::kInfeasible) {
    return MoreBudget::kUnknown;
  }
  if (termination == Termination::kConverged ||
      termination == Termination::kTolerance) {
    return MoreBudget::kUnlikelyToHelp;
  }
  if (basins_left) return MoreBudget::kLikelyToHelp;
  const Iterate& best = assessment.best;
  if (std::isnan(best.estimated_gap)) return MoreBudget::kUnknown;
  const double visible =
      std::fmax(best.estimate.standard_error(),
                kVisibleShare * std::abs(best.estimate.mean));
  const double useful =
      std::fmin(visible, kUsefulShare * assessment.result.improvement.estimate);
  return best.estimated_gap > std::max(0.0, useful)
             ? MoreBudget::kLikelyToHelp
             : MoreBudget::kUnlikelyToHelp;
}

}  // namespace

absl::StatusOr<Assessment> Assess(Search& search, const Ending& search_ending,
                                  const AssessmentPlan& plan) {
  Evaluator& evaluator = search.evaluator();
  const SearchSpace& space = search.space();
  const bool searched = evaluator.calls() > 0;
  const bool explored = evaluator.calls() > 2 * space.dimension() + 1;
  FreshCalls fresh = plan.stored ? *plan.stored : MakeFreshCalls(search, plan);
  if (!searched && !MostlyWorked(fresh.result)) return evaluator.NoResult();

  Assessment assessment = {search.latest(), {evaluator.Describe({})}};
  auto& [best, result, start] = assessment;
  start = {.estimate = NAN, .standard_error = NAN};
  if (MostlyWorked(fresh.start) && !StartMoved(search)) {
    std::vector<Belief> beliefs(space.constraints().size());
    for (size_t i = 0; i < best.constraints.size(); ++i) {
      beliefs[i].noise_range = best.constraints[i].noise_range;
    }
    MeasurePoint(evaluator, fresh.start, beliefs, search.confidence(), start);
  }
  Ending ending = search_ending;
  Measure(search, plan, std::move(fresh), best, ending, result);
  if (StartMoved(search)) {
    ending.message +=
        "; calls failed at the start, so the search began near it";
  } else if (best.x == space.start()) {
    result.improvement = {0, 0, {0, 0}};
  }
  if (space.start_was_outside()) {
    ending.message +=
        "; the start was moved to meet the constraints and integers";
  }
  ReportFailures(evaluator, result.failure_share, ending);
  ReportViolation(search, result.constraints, ending);
  if (space.has_output_constraints() && result.improvement.estimate < 0) {
    ending.message +=
        "; the start's objective is better, as it may be if the start breaks a "
        "constraint";
  }
  ReportHalt(search, ending);

  result.x = space.ToProblem(best.x);
  result.iterations = search.iterations();
  result.termination = ending.termination;
  result.message = std::move(ending.message);
  result.more_budget = Outlook(assessment, search_ending.basins_left);
  for (const Iterate& minimum : search_ending.other_minima) {
    result.other_minima.push_back(
        {space.ToProblem(minimum.x),
         evaluator.goal().Signed(minimum.estimate.mean)});
  }
  if (best.x == search.latest().x) {
    for (const Eigen::Index variable : search_ending.flat_variables) {
      result.flat_variables.push_back(space.Name(variable));
    }
  }
  std::ranges::copy(search_ending.notes, std::back_inserter(result.notes));
  result.outage = evaluator.outage() > 0;
  result.noise = evaluator.noise().ReportedKind();
  if (explored && !evaluator.noise().values_differ()) {
    result.message +=
        "; every call gave the same value, so the objective is flat wherever "
        "it was tried";
    result.more_budget = MoreBudget::kUnknown;
  }
  return assessment;
}

}  // namespace stratopt
