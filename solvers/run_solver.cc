#include "stratopt/solvers/run_solver.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <memory>
#include <utility>

#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/solvers/core/definition.h"
#include "stratopt/solvers/core/estimate_at.h"
#include "stratopt/solvers/core/evaluator.h"
#include "stratopt/solvers/core/purpose.h"
#include "stratopt/solvers/journal/journal.h"
#include "stratopt/solvers/journal/settings.h"

namespace stratopt {
namespace {

using Clock = std::chrono::steady_clock;

int64_t DefaultEstimateCalls(int64_t calls) {
  return std::clamp<int64_t>(calls / 20, 2, 1000);
}

absl::Status Check(const Problem& problem, const Options& options) {
  STRATOPT_RETURN_IF_ERROR(Validate(problem));
  STRATOPT_RETURN_IF_ERROR(CheckCount("budget", options.budget, 1, kMaxBudget));
  STRATOPT_RETURN_IF_ERROR(
      CheckCount("threads", options.threads, 1, kMaxThreads));
  if (!(options.max_seconds.value_or(1) > 0)) {
    return Invalid("max_seconds must be positive, not ", *options.max_seconds);
  }
  return CheckCount("estimate_calls", options.estimate_calls.value_or(0), 0,
                    options.budget);
}

Deadline After(Clock::time_point start, std::optional<double> seconds,
               double share) {
  if (!seconds) return std::nullopt;
  return start +
         std::chrono::duration_cast<Clock::duration>(
             std::chrono::duration<double>(std::min(*seconds * share, 1e9)));
}

absl::StatusOr<std::unique_ptr<Journal>> OpenJournal(
    const Problem& problem, const SolverDefinition& solver,
    const Options& options) {
  if (options.journal.path.empty()) return nullptr;
  journal::Settings settings = {
      {"command", "solve"},
      {"solver", solver.name},
      {"options", solver.changed_options()},
      {"budget", absl::StrCat(options.budget)},
      {"estimate_calls", options.estimate_calls
                             ? absl::StrCat(*options.estimate_calls)
                             : "auto"}};
  const journal::Settings common = journal::CommonSettings(
      problem, problem.start, options.journal, options.seed, options.sampler);
  settings.insert(settings.end(), common.begin(), common.end());
  return Journal::Open(options.journal.path, settings);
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

// A search that ends early does not deserve the whole reserve.
int64_t FreshCalls(const Options& options, int64_t reserve,
                   int64_t search_calls, Termination termination) {
  if (search_calls == 0) return std::max<int64_t>(reserve, 1);
  if (options.estimate_calls || termination == Termination::kBudget) {
    return reserve;
  }
  return std::min(reserve,
                  std::max<int64_t>(50, DefaultEstimateCalls(search_calls)));
}

// Replaces the search's estimate, which is biased by selection, if it can.
absl::Status EstimateAfresh(Evaluator& evaluator, int64_t calls, Iterate& best,
                            Ending& ending) {
  const bool searched = evaluator.calls() > 0;
  if (calls > 0 && !evaluator.halted()) {
    // Independent draws: with a few dozen calls, only their error is reliable.
    const absl::StatusOr<Estimate> fresh =
        EstimateAt(evaluator, best.x, Sampler::kIid, calls);
    if (fresh.ok()) {
      best.estimate = *fresh;
      best.sample_size = fresh->count;
      return absl::OkStatus();
    }
    if (!evaluator.halted()) {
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
  const Clock::time_point started = Clock::now();
  const SolverDefinition& definition = solver.definition();
  STRATOPT_RETURN_IF_ERROR(Check(problem, options));
  const SearchSpace space(problem, problem.start, definition.rescale);
  STRATOPT_RETURN_IF_ERROR(In(definition.name, definition.check(space)));
  STRATOPT_ASSIGN_OR_RETURN(const std::unique_ptr<Journal> journal,
                            OpenJournal(problem, definition, options));

  const int64_t reserve = options.estimate_calls.value_or(
      std::min(options.budget, DefaultEstimateCalls(options.budget)));
  Evaluator evaluator(
      problem, space,
      {.key = KeyFor(Purpose::kSearch, options.seed),
       .budget = options.budget - reserve,
       .threads = options.threads,
       .sampler = options.sampler.value_or(definition.default_sampler),
       .cancel = options.cancel,
       .journal = journal.get()});
  evaluator.set_deadline(After(started, options.max_seconds, 0.95));
  Search search(space, evaluator, options,
                KeyFor(Purpose::kSolverChoices, options.seed));
  STRATOPT_ASSIGN_OR_RETURN(Ending ending, RunSearch(definition, search));

  evaluator.set_budget(options.budget);
  evaluator.set_deadline(After(started, options.max_seconds, 1));
  Iterate best = search.latest();
  STRATOPT_RETURN_IF_ERROR(EstimateAfresh(
      evaluator,
      FreshCalls(options, reserve, evaluator.calls(), ending.termination), best,
      ending));
  STRATOPT_RETURN_IF_ERROR(evaluator.journal_status());
  if (evaluator.out_of_time()) ending.termination = Termination::kTimeLimit;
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
