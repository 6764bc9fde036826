#include "stratopt/solvers/run_solver.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/solvers/run/definition.h"
#include "stratopt/solvers/run/run.h"
#include "stratopt/solvers/run/solve.h"
#include "stratopt/solvers/run/solve_journal.h"
#include "stratopt/solvers/settings/run_options.h"

namespace stratopt {
namespace {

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

}  // namespace

absl::StatusOr<Result> Minimize(const Problem& problem, const Solver& solver,
                                const Options& options) {
  const JournalsSolver chosen = SolverForJournal(solver, options.journal.path);
  const SolverDefinition& definition = chosen.solver.definition();
  STRATOPT_RETURN_IF_ERROR(Check(problem, definition, options));
  const SearchSpace space(problem, problem.start, definition.rescale);
  STRATOPT_RETURN_IF_ERROR(In(definition.name, definition.check(space)));
  const Sampler sampler = options.sampler.value_or(definition.default_sampler);
  const std::string tail_warning = TailWarning(problem, space, options.budget);
  absl::StatusOr<Result> result;
  STRATOPT_RETURN_IF_ERROR(
      Run::Execute({.kind = RunKind::kSolve,
                    .name = definition.name,
                    .revision = definition.revision,
                    .problem = problem,
                    .start = problem.start,
                    .space = space,
                    .options = options,
                    .settings = options.journal.path.empty()
                                    ? journal::Settings()
                                    : SolverSettings(chosen, sampler),
                    .sampler = sampler,
                    .inherits = definition.handles_plans,
                    .plan = PlanFor(definition, space, options)},
                   [&](Run& run) {
                     if (!run.is_new())
                       NoteSmallerBatch(options, options.budget);
                     if (!run.is_new() && !tail_warning.empty()) {
                       Notify(options, tail_warning, /*is_warning=*/true);
                     }
                     result = Solve(problem, definition, run);
                     return result.status();
                   }));
  if (!tail_warning.empty()) result->notes.push_back(tail_warning);
  return result;
}

}  // namespace stratopt
