#include "stratopt/solvers/run_solver.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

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
#include "stratopt/solvers/first_release.h"
#include "stratopt/solvers/journal/journal.h"
#include "stratopt/solvers/journal/settings.h"

namespace stratopt {
namespace {

using Clock = std::chrono::steady_clock;

absl::Status Check(const Problem& problem, const SolverDefinition& solver,
                   const Options& options) {
  STRATOPT_RETURN_IF_ERROR(Validate(problem));
  STRATOPT_RETURN_IF_ERROR(CheckCount("budget", options.budget, 1, kMaxBudget));
  STRATOPT_RETURN_IF_ERROR(
      CheckCount("threads", options.threads, 1, kMaxThreads));
  STRATOPT_RETURN_IF_ERROR(CheckCount("batch", options.batch, 1, kMaxThreads));
  if (!solver.handles_plans &&
      (options.batch > 1 || !options.warm_start.empty())) {
    return Invalid(solver.name, ": it cannot take ",
                   options.batch > 1 ? "a batch size" : "a warm start",
                   "; use auto");
  }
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
    const Problem& problem, const JournalsSolver& chosen,
    const Options& options) {
  if (options.journal.path.empty()) return nullptr;
  journal::Settings settings = {
      {"command", "solve"},
      {"solver", chosen.solver.definition().name},
      {"options", chosen.options},
      {journal::kBudgetSetting, absl::StrCat(options.budget)},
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
  if (options.batch > 1) {
    settings.emplace_back(journal::kBatchSetting, absl::StrCat(options.batch));
  }
  if (!options.warm_start.empty()) {
    settings.emplace_back(
        journal::kWarmStartSetting,
        absl::StrCat(options.warm_start.size(), " calls, fingerprint ",
                     absl::Hex(Fingerprint(options.warm_start))));
  }
  return Journal::Open(options.journal.path, settings);
}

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

// A search that ends early does not deserve the whole reserve.
int64_t FreshCalls(const Options& options, const Search& search,
                   int64_t search_calls, Termination termination) {
  const int64_t reserve = search.reserve();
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
  const JournalsSolver chosen = SolverForJournal(solver, options.journal.path);
  const SolverDefinition& definition = chosen.solver.definition();
  STRATOPT_RETURN_IF_ERROR(Check(problem, definition, options));
  SearchSpace space(problem, problem.start, definition.rescale);
  STRATOPT_RETURN_IF_ERROR(In(definition.name, definition.check(space)));
  STRATOPT_RETURN_IF_ERROR(space.MoveStartInside());
  auto precedents = ToPrecedents(problem, space, options.warm_start);
  STRATOPT_RETURN_IF_ERROR(In("the warm start", precedents.status()));
  STRATOPT_ASSIGN_OR_RETURN(const std::unique_ptr<Journal> journal,
                            OpenJournal(problem, chosen, options));
  const bool first_release =
      journal && !definition.guarded && journal->Lacks(kImprovementSetting);

  // The scenarios of a warm start must not come again as fresh ones.
  const uint64_t seed = options.seed + Fingerprint(options.warm_start);
  Evaluator evaluator(
      problem, space,
      {.key = KeyFor(Purpose::kSearch, seed),
       .threads = options.threads,
       .sampler = options.sampler.value_or(definition.default_sampler),
       .cancel = options.cancel,
       .journal = journal.get(),
       .retry_failed = options.journal.retry_failed});
  Search search(
      space, evaluator, options,
      {.key = KeyFor(Purpose::kSolverChoices, seed),
       .stages = journal ? journal->stages()
                         : std::vector<journal::Stage>{{options.budget}},
       .least_reserve = definition.guarded ? 4 : 2,
       .precedents = *std::move(precedents)});
  evaluator.set_deadline(After(started, options.max_seconds, 0.95));
  evaluator.set_when_short([&](int64_t calls) { search.Continue(calls); });
  evaluator.set_watching(!first_release);
  STRATOPT_ASSIGN_OR_RETURN(const Ending ending,
                            RunSearch(definition, space, search));

  evaluator.set_when_short(nullptr);
  evaluator.set_watching(false);
  evaluator.Drain();
  evaluator.set_budget(search.budget());
  evaluator.set_deadline(After(started, options.max_seconds, 1));
  STRATOPT_ASSIGN_OR_RETURN(
      Assessment assessment,
      Assess(search, ending,
             {.calls = FreshCalls(options, search, evaluator.calls(),
                                  ending.termination),
              .compare = !first_release,
              .guarded = definition.guarded,
              .exact = search.noise_free() &&
                       options.estimate_calls.value_or(0) == 0}));
  if (search.budget() < options.budget &&
      assessment.ending.termination == Termination::kBudget) {
    assessment.ending.message +=
        "; the budget grew too little to pay for a step and a new estimate";
  }
  STRATOPT_RETURN_IF_ERROR(evaluator.journal_status());

  Result result = {evaluator.Describe(assessment.best.estimate),
                   space.ToProblem(assessment.best.x),
                   search.iterations(),
                   assessment.ending.termination,
                   std::move(assessment.ending.message),
                   definition.name,
                   assessment.improvement,
                   assessment.more_budget,
                   evaluator.outage() > 0};
  result.outputs = std::move(assessment.outputs);
  result.outputs[0].estimate = result.estimate;
  result.outputs[0].standard_error = result.standard_error;
  result.constraints = std::move(assessment.constraints);
  search.Finish(std::move(assessment.best), result);
  return result;
}

}  // namespace stratopt
