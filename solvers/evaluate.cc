#include "stratopt/solvers/evaluate.h"

#include <cmath>

#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/solvers/estimation/estimate_at.h"
#include "stratopt/solvers/estimation/verdicts.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/journal/format.h"
#include "stratopt/solvers/run/model_check.h"
#include "stratopt/solvers/samples/purpose.h"
#include "stratopt/solvers/settings/journal_settings.h"
#include "stratopt/solvers/settings/run_options.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt {
namespace {

// No call may break a constraint on the variables, or lie between steps.
absl::Status CheckInside(const Problem& problem, const SearchSpace& space,
                         std::span<const double> x) {
  for (size_t i = 0; i < problem.variables.size(); ++i) {
    const double step = Step(problem, i);
    const double slack = problem.variables[i].integer ? 0 : 1e-9 * step;
    if (step > 0 && std::abs(std::remainder(x[i], step)) > slack) {
      return Invalid(
          "variable ", VariableNames(problem, x.size())[i], ": x (",
          FormatNumber(x[i]), ") is not a ",
          step == 1 ? "whole number" : "multiple of " + FormatNumber(step));
    }
  }
  for (const internal::Constraint& constraint : space.constraints()) {
    if (!constraint.on_outputs() && !constraint.HoldsAt(x)) {
      return Invalid("x breaks the constraint ", Quote(constraint.text));
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Evaluation> Evaluate(const Problem& problem,
                                    std::span<const double> x,
                                    const EvaluateOptions& options) {
  STRATOPT_RETURN_IF_ERROR(ValidateAt(problem, x, "x"));
  STRATOPT_RETURN_IF_ERROR(
      CheckCount("threads", options.threads, 1, kMaxThreads));
  STRATOPT_RETURN_IF_ERROR(
      CheckCount("replications", options.replications, 2, kMaxReplications));
  STRATOPT_RETURN_IF_ERROR(CheckConfidence(options.confidence));
  const SearchSpace space(problem, x, /*rescale=*/false);
  STRATOPT_RETURN_IF_ERROR(CheckInside(problem, space, x));
  const ScenarioSet sizes(problem, options.sampler, 0);
  if (sizes.SizeAtMost(options.replications) == 0) {
    return Invalid("replications must be at least ", sizes.SizeAtLeast(2),
                   " for this sampler, not ", options.replications);
  }
  const int64_t outputs = std::ssize(space.question().needed);
  if (options.replications > kMaxReplications / outputs) {
    return Invalid("with ", outputs, " outputs, replications must be at most ",
                   kMaxReplications / outputs, ", not ", options.replications);
  }
  // Strata have no calls to spare for repeats.
  const bool spares = sizes.IsPlain(options.replications);
  int64_t calls = options.replications;
  std::unique_ptr<Journal> journal;
  if (!options.journal.path.empty()) {
    journal::Settings settings =
        journal::CommonSettings(RunKind::kEvaluate, problem, x,
                                {.seed = options.seed,
                                 .sampler = options.sampler,
                                 .journal = options.journal,
                                 .confidence = options.confidence});
    settings.push_back({"replications", absl::StrCat(options.replications)});
    STRATOPT_ASSIGN_OR_RETURN(journal,
                              Journal::Open(options.journal.path, settings));
  }
  int64_t second_checks = 0;
  if (journal && options.journal.check) {
    STRATOPT_ASSIGN_OR_RETURN(
        const int64_t checks,
        CheckModel(*journal, {problem, space.question(), Purpose::kEvaluate,
                              options.seed, options.cancel}));
    if (checks > 1 && spares && journal->contents().size() < calls) {
      second_checks = 1;
    }
  }
  calls -= second_checks;
  Evaluator evaluator(problem, space,
                      {.key = KeyFor(Purpose::kEvaluate, options.seed),
                       .budget = calls,
                       .threads = options.threads,
                       .cancel = options.cancel,
                       .journal = journal.get(),
                       .retry_failed = options.journal.retry_failed});
  evaluator.BeginEstimate();
  if (spares && !(journal && journal->before_repeats())) {
    evaluator.set_repeats({.failures = true, .ties = true});
  }
  STRATOPT_ASSIGN_OR_RETURN(
      const Sample sample,
      SampleAt(evaluator, space.start(), options.sampler, calls));
  STRATOPT_RETURN_IF_ERROR(evaluator.status());
  Evaluation evaluation = evaluator.Describe(sample.estimate());
  evaluation.oracle_calls += second_checks;
  MeasurePoint(space, evaluator, sample, {}, options.confidence, evaluation);
  return evaluation;
}

}  // namespace stratopt
