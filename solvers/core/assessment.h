// What can be said of a search's result once the search is over.

#ifndef STRATOPT_SOLVERS_CORE_ASSESSMENT_H_
#define STRATOPT_SOLVERS_CORE_ASSESSMENT_H_

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "stratopt/solvers/core/search.h"
#include "stratopt/solvers/result.h"

namespace stratopt {

struct AssessmentPlan {
  int64_t calls = 0;
  // Whether a third of the calls may go to the start, for the improvement.
  bool compare = true;
  // Whether a result that is clearly worse than the start gives way to it.
  bool guarded = false;
  // Whether the search's own value needs no check, since it has no noise.
  bool exact = false;
};

struct Assessment {
  Iterate best;
  Ending ending;
  Improvement improvement;
  MoreBudget more_budget = MoreBudget::kUnknown;
  std::vector<OutputMean> outputs;
  std::vector<ConstraintCheck> constraints;
};

// Replaces the search's estimate, which is biased by selection, with one from
// fresh calls if it can. It is an error if no call of the run gave a value.
absl::StatusOr<Assessment> Assess(Search& search, const Ending& ending,
                                  const AssessmentPlan& plan);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_CORE_ASSESSMENT_H_
