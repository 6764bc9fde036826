#include "stratopt/solvers/run_solver.h"

#include <chrono>
#include <cmath>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/solvers/estimation/estimate_at.h"
#include "stratopt/solvers/run/definition.h"
#include "stratopt/solvers/run/inheritance.h"
#include "stratopt/solvers/run/model_check.h"
#include "stratopt/solvers/run/run_checks.h"
#include "stratopt/solvers/run/run_path.h"
#include "stratopt/solvers/run/solve_journal.h"
#include "stratopt/solvers/samples/purpose.h"

namespace stratopt {
namespace {

using Clock = std::chrono::steady_clock;

absl::Status Check(const Problem& problem, const SolverDefinition& solver,
                   const Options& options) {
  STRATOPT_RETURN_IF_ERROR(Validate(problem));
  if (!solver.handles_plans &&
      (options.batch > 1 || !options.warm_start.empty() || options.tolerance)) {
    return Invalid(solver.name, ": it cannot take ",
                   options.batch > 1   ? "a batch size"
                   : options.tolerance ? "a tolerance"
                                       : "a warm start",
                   "; use auto");
  }
  if (!solver.handles_plans &&
      problem.failure_share != Problem().failure_share) {
    return Invalid(solver.name, ": it cannot take a failure share; use auto");
  }
  return CheckOptions(options);
}

void NoteSmallerBatch(const Options& options, int64_t calls) {
  const int64_t batch = BatchWithin(options.batch, calls);
  if (batch == options.batch) return;
  Notify(options, absl::StrCat("a batch of ", options.batch,
                               " would leave too few rounds in ", calls,
                               " calls, so the batch is ", batch));
}

// The share of calls that a constraint such as "prob(late) <= 0.01" allows, or
// else 1.
double RarestEvent(const internal::Question& question) {
  double rarest = 1;
  for (const internal::Constraint& constraint : question.constraints) {
    const internal::Statistic* alone =
        constraint.expression ? constraint.expression->Alone() : nullptr;
    const double share = std::min(constraint.limit, 1 - constraint.limit);
    if (alone != nullptr &&
        alone->kind == internal::Statistic::Kind::kProbability && share > 0) {
      rarest = std::min(rarest, share);
    }
  }
  return rarest;
}

// The warning for a budget that leaves too few calls in a tail, or nothing.
std::string TailWarning(const Problem& problem, const SearchSpace& space,
                        int64_t budget) {
  const double share =
      std::min(space.question().RarestTail(), RarestEvent(space.question()));
  const double needed = std::round(
      std::max(30.0, 5 * static_cast<double>(space.dimension() + 1)) / share);
  const bool noise_free =
      problem.noise == Noise::kInputsOnly && problem.inputs.input_count() == 0;
  if (share == 1 || noise_free || static_cast<double>(budget) >= needed) {
    return "";
  }
  return absl::StrFormat(
      "a budget of %d is too small for a tail of %g%%, in which only about "
      "%.3g calls will fall. Give it %.0f or more, or ask for a less extreme "
      "level",
      budget, 100 * share, share * static_cast<double>(budget), needed);
}

absl::Status Record(const RunSetup& run, const Result& result) {
  const Termination ending = result.termination;
  if (run.journal == nullptr ||
      (ending != Termination::kBudget && ending != Termination::kConverged &&
       ending != Termination::kInfeasible)) {
    return absl::OkStatus();
  }
  run.journal->AppendResult({run.options.budget, result.x, result.estimate,
                             result.standard_error, Name(ending)});
  return run.journal->status();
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
  STRATOPT_RETURN_IF_ERROR(MoveStartInside(problem, options, started, space));
  auto warm_start_calls = ToWarmStartCalls(problem, space, options.warm_start);
  STRATOPT_RETURN_IF_ERROR(In("the warm start", warm_start_calls.status()));
  STRATOPT_ASSIGN_OR_RETURN(const std::unique_ptr<Journal> journal,
                            OpenSolveJournal(problem, chosen, options));
  if (journal && options.journal.check) {
    STRATOPT_RETURN_IF_ERROR(
        CheckModel(*journal, {problem, space.question(), Purpose::kSearch,
                              FirstSeed(options), options.cancel})
            .status());
  }
  NoteSmallerBatch(options, options.budget);
  const std::string tail_warning = TailWarning(problem, space, options.budget);
  if (!tail_warning.empty()) Notify(options, tail_warning, /*is_warning=*/true);

  const RunSetup run = {problem, definition,    options,
                        space,   journal.get(), started};
  STRATOPT_ASSIGN_OR_RETURN(
      std::optional<Result> result,
      RunPath(run, *std::move(warm_start_calls), /*is_new=*/false));
  if (!result) {
    STRATOPT_RETURN_IF_ERROR(
        BeginNewPath(*journal, options, definition.name, definition.revision));
    STRATOPT_ASSIGN_OR_RETURN(
        result,
        RunPath(run, *ToWarmStartCalls(problem, space, options.warm_start),
                /*is_new=*/true));
  }
  if (!result) {
    return absl::InternalError("the solver left a path that had no calls");
  }
  STRATOPT_RETURN_IF_ERROR(Record(run, *result));
  if (!tail_warning.empty()) result->notes.push_back(tail_warning);
  return *std::move(result);
}

}  // namespace stratopt
