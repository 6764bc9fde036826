#include "stratopt/solvers/evaluate.h"

#include "stratopt/base/status_macros.h"
#include "stratopt/solvers/core/estimate_at.h"
#include "stratopt/solvers/core/evaluator.h"
#include "stratopt/solvers/core/purpose.h"
#include "stratopt/solvers/core/search_space.h"
#include "stratopt/solvers/journal/settings.h"

namespace stratopt {

absl::StatusOr<Evaluation> Evaluate(const Problem& problem,
                                    std::span<const double> x,
                                    const EvaluateOptions& options) {
  STRATOPT_RETURN_IF_ERROR(ValidateAt(problem, x, "x"));
  STRATOPT_RETURN_IF_ERROR(
      CheckCount("threads", options.threads, 1, kMaxThreads));
  STRATOPT_RETURN_IF_ERROR(
      CheckCount("replications", options.replications, 2, kMaxReplications));
  const ScenarioSet sizes(problem, options.sampler, 0);
  if (sizes.SizeAtMost(options.replications) == 0) {
    return Invalid("replications must be at least ", sizes.SizeAtLeast(2),
                   " for this sampler, not ", options.replications);
  }
  std::unique_ptr<Journal> journal;
  if (!options.journal.path.empty()) {
    journal::Settings settings = journal::CommonSettings(
        problem, x, options.journal, options.seed, options.sampler);
    settings.insert(settings.begin(),
                    {{"command", "evaluate"},
                     {"replications", absl::StrCat(options.replications)}});
    STRATOPT_ASSIGN_OR_RETURN(journal,
                              Journal::Open(options.journal.path, settings));
  }
  const SearchSpace space(problem, x, /*rescale=*/false);
  Evaluator evaluator(problem, space,
                      {.key = KeyFor(Purpose::kEvaluate, options.seed),
                       .budget = options.replications,
                       .threads = options.threads,
                       .cancel = options.cancel,
                       .journal = journal.get()});
  STRATOPT_ASSIGN_OR_RETURN(const Sample sample,
                            SampleAt(evaluator, space.start(), options.sampler,
                                     options.replications));
  STRATOPT_RETURN_IF_ERROR(evaluator.journal_status());
  return evaluator.Describe(sample.estimate());
}

}  // namespace stratopt
