#include "stratopt/solvers/run_solver.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/solvers/core/definition.h"
#include "stratopt/solvers/core/estimate_at.h"
#include "stratopt/solvers/core/evaluator.h"
#include "stratopt/solvers/core/purpose.h"

namespace stratopt {
namespace {

int64_t DefaultEstimateCalls(int64_t calls) {
  return std::clamp<int64_t>(calls / 20, 2, 1000);
}

absl::Status Check(const Problem& problem, const Options& options) {
  STRATOPT_RETURN_IF_ERROR(Validate(problem));
  STRATOPT_RETURN_IF_ERROR(CheckCount("budget", options.budget, 1, kMaxBudget));
  STRATOPT_RETURN_IF_ERROR(
      CheckCount("threads", options.threads, 1, kMaxThreads));
  return CheckCount("estimate_calls", options.estimate_calls.value_or(0), 0,
                    options.budget);
}

absl::StatusOr<Ending> RunSearch(const SolverDefinition& solver,
                                 Search& search) {
  Evaluator& evaluator = search.evaluator();
  const Eigen::Index dimension = search.space().dimension();
  if (dimension == 0) {
    return Ending{Termination::kConverged,
                  "every variable is fixed by its bounds"};
  }
  if (evaluator.remaining() <= std::min<int64_t>(dimension + 1, 10)) {
    return Ending{Termination::kBudget,
                  "the budget is too small for one step; this is the start"};
  }
  const double start_value = evaluator.TryStart();
  if (std::isnan(start_value)) return In("at the start", evaluator.NoResult());
  return search.Begin(start_value) ? solver.run(search) : search.Interruption();
}

// Replaces the search's estimate, which is biased by selection, if it can.
absl::Status EstimateAfresh(Evaluator& evaluator, int64_t calls, Iterate& best,
                            Ending& ending) {
  const bool searched = evaluator.calls() > 0;
  if (calls > 0 && !evaluator.cancelled()) {
    // Independent draws: with a few dozen calls, only their error is reliable.
    const absl::StatusOr<Estimate> fresh =
        EstimateAt(evaluator, best.x, Sampler::kIid, calls);
    if (fresh.ok()) {
      best.estimate = *fresh;
      best.sample_size = fresh->count;
      return absl::OkStatus();
    }
    if (!evaluator.cancelled()) {
      ending = {Termination::kFailures,
                "most fresh calls at the result failed"};
    }
  }
  if (!searched) return evaluator.NoResult();
  absl::StrAppend(&ending.message,
                  "; the estimate is the search's own and may be optimistic");
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Result> Minimize(const Problem& problem, const Solver& solver,
                                const Options& options) {
  const SolverDefinition& definition = solver.definition();
  STRATOPT_RETURN_IF_ERROR(Check(problem, options));
  const SearchSpace space(problem, problem.start, definition.rescale);
  STRATOPT_RETURN_IF_ERROR(In(definition.name, definition.check(space)));

  int64_t reserve = options.estimate_calls.value_or(
      std::min(options.budget, DefaultEstimateCalls(options.budget)));
  Evaluator evaluator(
      problem, space,
      {.key = KeyFor(Purpose::kSearch, options.seed),
       .budget = options.budget - reserve,
       .threads = options.threads,
       .sampler = options.sampler.value_or(definition.default_sampler),
       .cancel = options.cancel});
  Search search(space, evaluator, options,
                KeyFor(Purpose::kSolverChoices, options.seed));
  STRATOPT_ASSIGN_OR_RETURN(Ending ending, RunSearch(definition, search));

  if (evaluator.calls() == 0) {
    reserve = std::max<int64_t>(reserve, 1);
  } else if (!options.estimate_calls &&
             ending.termination != Termination::kBudget) {
    reserve = std::min(
        reserve,
        std::max<int64_t>(50, DefaultEstimateCalls(evaluator.calls())));
  }
  evaluator.set_budget(options.budget);
  Iterate best = search.latest();
  STRATOPT_RETURN_IF_ERROR(EstimateAfresh(evaluator, reserve, best, ending));
  if (evaluator.cancelled()) ending.termination = Termination::kCancelled;

  Result result = {evaluator.Describe(best.estimate),
                   space.ToProblem(best.x),
                   search.iterations(),
                   ending.termination,
                   std::move(ending.message),
                   definition.name};
  search.Finish(std::move(best));
  return result;
}

}  // namespace stratopt
