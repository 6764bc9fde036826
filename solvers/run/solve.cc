#include "stratopt/solvers/run/solve.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>

#include "stratopt/base/status_macros.h"
#include "stratopt/solvers/estimation/calibration.h"
#include "stratopt/solvers/explanation/explanation.h"
#include "stratopt/solvers/run/assessment.h"
#include "stratopt/solvers/run/find_start.h"
#include "stratopt/solvers/run/solve_journal.h"

namespace stratopt {
namespace {

int64_t FewestCalls(const SearchSpace& space) {
  return std::min<int64_t>(space.dimension() + 2, 11);
}

absl::StatusOr<Ending> RunFromStart(const SolverDefinition& solver,
                                    SearchSpace& space, Search& search) {
  const double start_value = FindStart(space, search);
  if (std::isnan(start_value)) {
    return In("at the start", search.evaluator().NoResult());
  }
  return search.Begin(start_value) ? solver.run(search) : search.Interruption();
}

absl::StatusOr<Ending> RunSearch(const SolverDefinition& solver,
                                 SearchSpace& space, Search& search) {
  if (space.dimension() == 0) {
    return Ending{Termination::kConverged,
                  "every variable is fixed by its bounds"};
  }
  if (!search.evaluator().Affords(FewestCalls(space))) {
    return Ending{Termination::kBudget,
                  "the budget is too small for one step; this is the start"};
  }
  STRATOPT_ASSIGN_OR_RETURN(Ending ending, RunFromStart(solver, space, search));
  // A solver that stopped on samples sized for a smaller budget starts again
  // from its result. `auto` stops only when more calls would not help.
  while (!solver.guarded && search.Continue(FewestCalls(space))) {
    const Vector start = space.start();
    space.MoveStart(search.latest().x);
    ending = RunFromStart(solver, space, search).value_or(ending);
    space.MoveStart(start);
  }
  return ending;
}

int64_t CountFreshCalls(Run& run, Termination termination) {
  const Search& search = run.search();
  const int64_t search_calls = search.calls();
  if (search_calls == 0) return std::max<int64_t>(search.reserve(), 1);
  // A search that took itself to be free of noise may have spent some of it.
  const int64_t reserve =
      std::clamp<int64_t>(search.budget() - search_calls, 0, search.reserve());
  if (search.confirmation() && !search.noise_free()) {
    return search.confirmation()->size();
  }
  if (run.options().estimate_calls) return reserve;
  if (search.noise_free()) return search.CallsForOutputs();
  if (termination == Termination::kBudget) return reserve;
  return std::min(reserve, run.FreshCallsAfterEarlyEnd());
}

// With fewer, a new search would more likely lose the stored calls' answer than
// improve on it.
int64_t CallsToGoOn(const SearchSpace& space, const Inheritance& inheritance) {
  return std::max<int64_t>(std::min<int64_t>(2 * space.dimension() + 10, 110),
                           inheritance.size() / 20);
}

void PlanFreshCalls(const SolverDefinition& solver, Run& run,
                    const Ending& ending, AssessmentPlan& plan) {
  const Search& search = run.search();
  const Options& options = run.options();
  plan.calls = CountFreshCalls(run, ending.termination);
  plan.exact = search.noise_free() && options.estimate_calls.value_or(0) == 0;
  if (run.journal() != nullptr &&
      search.calls() < run.journal()->contents().former_calls()) {
    plan.start_calls =
        !solver.handles_plans &&
                IsOfFirstRelease(run.journal()->contents().header())
            ? StartCalls::kNone
            : StartCalls::kLast;
  }
}

void PlanInherited(Run& run, bool may_spend, AssessmentPlan& plan) {
  Search& search = run.search();
  FreshCalls stored = run.inheritance().Estimating(search);
  const bool exact =
      search.noise().kind() == NoiseFound::kNone && stored.result.size() > 0;
  const int64_t calls =
      std::min(search.reserve(), search.budget() - search.calls());
  if (may_spend && !exact &&
      calls > stored.result.size() + stored.start.size()) {
    plan.calls = calls;
  } else {
    plan.exact = exact;
    plan.stored = std::move(stored);
  }
}

// Says how the search ended, and plans its assessment.
absl::StatusOr<Ending> FindAnswer(const SolverDefinition& solver, Run& run,
                                  AssessmentPlan& plan) {
  const Inheritance& inheritance = run.inheritance();
  inheritance.PassOn(solver, run.search());
  const std::optional<Termination> ended =
      run.is_new() && !run.options().journal.retry_failed
          ? inheritance.EndingWith(run.options().budget)
          : std::nullopt;
  const bool may_spend = !ended && run.may_spend();
  bool searched = false;
  STRATOPT_ASSIGN_OR_RETURN(
      Ending ending, run.Seek([&]() -> absl::StatusOr<Ending> {
        searched =
            may_spend &&
            (inheritance.size() == 0 ||
             run.evaluator().Affords(CallsToGoOn(run.space(), inheritance)));
        if (searched) return RunSearch(solver, run.space(), run.search());
        if (ended) return Ending{*ended, "the journal's run had ended"};
        return Ending{Termination::kBudget,
                      "too few calls are left to search further"};
      }));
  if (searched) {
    PlanFreshCalls(solver, run, ending, plan);
  } else {
    run.evaluator().set_repeats({});
    PlanInherited(run, may_spend, plan);
  }
  return ending;
}

void NoteShortfalls(Run& run, Result& result) {
  if (run.options().target && (result.termination == Termination::kBudget ||
                               result.termination == Termination::kConverged ||
                               result.termination == Termination::kTolerance)) {
    result.message += "; the target was not confirmed";
  }
  if (run.search().budget() < run.options().budget && run.may_spend() &&
      result.termination == Termination::kBudget) {
    result.message +=
        "; the budget grew too little to pay for a step and a new estimate";
  }
}

void Record(Run& run, const Result& result) {
  const Termination ending = result.termination;
  if (run.journal() != nullptr &&
      (ending == Termination::kBudget || ending == Termination::kConverged ||
       ending == Termination::kInfeasible)) {
    run.journal()->AppendResult({run.options().budget, result.x,
                                 result.estimate, result.standard_error,
                                 Name(ending)});
  }
}

}  // namespace

// The papers' solvers keep their recorded paths, and so do older journals. Over
// four, the fewest calls may take no more than a sixth of the budget.
SearchPlan PlanFor(const SolverDefinition& solver, const SearchSpace& space,
                   const Options& options) {
  int64_t least = solver.guarded ? LeastFreshCalls(space.question()) : 2;
  if (const auto header = journal::PeekHeader(options.journal.path);
      header && header->version < 3 && least == 8) {
    least = 4;
  }
  return {.reserve =
              [least](const internal::NoiseModel&, int64_t budget) {
                return std::max(
                    DefaultEstimateCalls(budget),
                    std::min(least, std::max<int64_t>(4, budget / 6)));
              },
          .trusts_exactness = solver.handles_plans,
          .least_reserve = least};
}

absl::StatusOr<Result> Solve(const Problem& problem,
                             const SolverDefinition& solver, Run& run) {
  Search& search = run.search();
  const Options& options = run.options();
  AssessmentPlan plan = {.guarded = solver.guarded};
  STRATOPT_ASSIGN_OR_RETURN(const Ending ending, FindAnswer(solver, run, plan));
  STRATOPT_ASSIGN_OR_RETURN(Assessment assessment,
                            Assess(search, ending, plan));
  STRATOPT_RETURN_IF_ERROR(run.evaluator().status());
  Result& result = assessment.result;
  if (run.evaluator().left_journal()) return result;
  NoteShortfalls(run, result);
  run.Complete(result);
  if (search.goal().calibrates()) {
    const bool there = assessment.best.x == search.latest().x;
    DescribeCalibration(problem, run.space(),
                        there ? ending.sensitivity.get() : nullptr,
                        options.confidence, result);
  }
  if (options.explain) {
    result.explanation =
        Explain(problem, run.space(), result, std::move(assessment.start),
                options.confidence);
  }
  search.Finish(std::move(assessment.best), result);
  Record(run, result);
  return std::move(result);
}

}  // namespace stratopt
