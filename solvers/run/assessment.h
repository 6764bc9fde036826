// What can be said of a search's result once the search is over.

#ifndef STRATOPT_SOLVERS_RUN_ASSESSMENT_H_
#define STRATOPT_SOLVERS_RUN_ASSESSMENT_H_

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "stratopt/solvers/estimation/fresh_calls.h"
#include "stratopt/solvers/result.h"
#include "stratopt/solvers/run/search.h"

namespace stratopt {

// Where the fresh calls at the start go, which are for the improvement. A
// journal's calls are replayed as its release made them.
enum class StartCalls { kInTurns, kLast, kNone };

struct AssessmentPlan {
  int64_t calls = 0;
  StartCalls start_calls = StartCalls::kInTurns;
  // Whether a result that is clearly worse than the start gives way to it.
  bool guarded = false;
  // Whether the search's own value needs no check, since it has no noise.
  bool exact = false;
  // Calls from a journal, in place of new ones.
  std::optional<FreshCalls> stored;
};

struct Assessment {
  // As the last record of the run has it.
  Iterate best;
  // All but what the search cannot know: the solver's name and the journal's
  // part.
  Result result;
  // What the fresh calls at the start showed.
  Evaluation start;
};

// Replaces the search's estimate, which is biased by selection, with one from
// fresh calls if it can. It is an error if no call of the run gave a value.
absl::StatusOr<Assessment> Assess(Search& search, const Ending& search_ending,
                                  const AssessmentPlan& plan);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_RUN_ASSESSMENT_H_
