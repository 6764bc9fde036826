#include "stratopt/solvers/run_solver.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <memory>
#include <utility>

#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/solvers/core/assessment.h"
#include "stratopt/solvers/core/definition.h"
#include "stratopt/solvers/core/estimate_at.h"
#include "stratopt/solvers/core/evaluator.h"
#include "stratopt/solvers/core/find_start.h"
#include "stratopt/solvers/core/purpose.h"
#include "stratopt/solvers/core/verdicts.h"
#include "stratopt/solvers/journal/journal.h"
#include "stratopt/solvers/journal/settings.h"

namespace stratopt {
namespace {

using Clock = std::chrono::steady_clock;

// A journal without this setting spent every fresh call on the result. Its run
// does so again, in order to replay whole.
constexpr const char* kImprovementSetting = "improvement";

int64_t DefaultEstimateCalls(int64_t calls) {
  return std::clamp<int64_t>(calls / 20, 2, 1000);
}

absl::Status Check(const Problem& problem, const Options& options) {
  STRATOPT_RETURN_IF_ERROR(Validate(problem));
  STRATOPT_RETURN_IF_ERROR(CheckCount("budget", options.budget, 1, kMaxBudget));
  STRATOPT_RETURN_IF_ERROR(
      CheckCount("threads", options.threads, 1, kMaxThreads));
  STRATOPT_RETURN_IF_ERROR(CheckConfidence(options.confidence));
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
  settings.emplace_back(kImprovementSetting, "paired");
  if (!problem.constraints.empty()) {
    settings.emplace_back("confidence", FormatNumber(options.confidence));
  }
  return Journal::Open(options.journal.path, settings);
}

absl::StatusOr<Ending> RunSearch(const SolverDefinition& solver,
                                 SearchSpace& space, Search& search) {
  Evaluator& evaluator = search.evaluator();
  if (space.dimension() == 0) {
    return Ending{Termination::kConverged,
                  "every variable is fixed by its bounds"};
  }
  if (evaluator.remaining() <= std::min<int64_t>(space.dimension() + 1, 10)) {
    return Ending{Termination::kBudget,
                  "the budget is too small for one step; this is the start"};
  }
  const double start_value = FindStart(space, search);
  if (std::isnan(start_value)) return In("at the start", evaluator.NoResult());
  return search.Begin(start_value) ? solver.run(search) : search.Interruption();
}

int64_t Reserve(const SolverDefinition& solver, const Options& options) {
  const int64_t calls = DefaultEstimateCalls(options.budget);
  return options.estimate_calls.value_or(std::min(
      options.budget, std::max<int64_t>(calls, solver.guarded ? 4 : 2)));
}

// A search that ends early does not deserve the whole reserve.
int64_t FreshCalls(const Options& options, int64_t reserve,
                   const Search& search, int64_t search_calls,
                   Termination termination) {
  if (search_calls == 0) return std::max<int64_t>(reserve, 1);
  if (options.estimate_calls) return reserve;
  if (search.noise_free()) return search.CallsForOutputs();
  if (termination == Termination::kBudget) return reserve;
  return std::min(reserve,
                  std::max<int64_t>(50, DefaultEstimateCalls(search_calls)));
}

}  // namespace

absl::StatusOr<Result> Minimize(const Problem& problem, const Solver& solver,
                                const Options& options) {
  const Clock::time_point started = Clock::now();
  const SolverDefinition& definition = solver.definition();
  STRATOPT_RETURN_IF_ERROR(Check(problem, options));
  SearchSpace space(problem, problem.start, definition.rescale);
  STRATOPT_RETURN_IF_ERROR(In(definition.name, definition.check(space)));
  STRATOPT_RETURN_IF_ERROR(space.MoveStartInside());
  STRATOPT_ASSIGN_OR_RETURN(const std::unique_ptr<Journal> journal,
                            OpenJournal(problem, definition, options));

  const int64_t reserve = Reserve(definition, options);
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
  STRATOPT_ASSIGN_OR_RETURN(const Ending ending,
                            RunSearch(definition, space, search));

  evaluator.set_budget(options.budget);
  evaluator.set_deadline(After(started, options.max_seconds, 1));
  const int64_t fresh_calls = FreshCalls(options, reserve, search,
                                         evaluator.calls(), ending.termination);
  STRATOPT_ASSIGN_OR_RETURN(
      Assessment assessment,
      Assess(search, ending,
             {.calls = fresh_calls,
              .compare = definition.guarded || !journal ||
                         !journal->Lacks(kImprovementSetting),
              .guarded = definition.guarded,
              .exact = search.noise_free() &&
                       options.estimate_calls.value_or(0) == 0}));
  STRATOPT_RETURN_IF_ERROR(evaluator.journal_status());

  Result result = {evaluator.Describe(assessment.best.estimate),
                   space.ToProblem(assessment.best.x),
                   search.iterations(),
                   assessment.ending.termination,
                   std::move(assessment.ending.message),
                   definition.name,
                   assessment.improvement,
                   assessment.more_budget};
  result.outputs = std::move(assessment.outputs);
  result.outputs[0].estimate = result.estimate;
  result.outputs[0].standard_error = result.standard_error;
  result.constraints = std::move(assessment.constraints);
  search.Finish(std::move(assessment.best), result);
  return result;
}

}  // namespace stratopt
