#ifndef STRATOPT_SOLVERS_RUN_MODEL_CHECK_H_
#define STRATOPT_SOLVERS_RUN_MODEL_CHECK_H_

#include <atomic>
#include <cstdint>

#include "absl/status/statusor.h"
#include "stratopt/problems/problem.h"
#include "stratopt/problems/question.h"
#include "stratopt/solvers/journal/journal.h"
#include "stratopt/solvers/samples/purpose.h"

namespace stratopt {

// What a journal's calls were made with.
struct CheckedRun {
  const Problem& problem;
  const internal::Question& question;
  Purpose purpose;
  // That of its first path.
  uint64_t seed;
  const std::atomic<bool>* cancel;
};

// Repeats one of the journal's calls, unless the model has noise of its own,
// and is an error if the answer has changed. If the journal does not show which
// kind of model it is, a changed answer takes a second call to tell. Returns
// how many calls it made.
absl::StatusOr<int64_t> CheckModel(Journal& journal, const CheckedRun& run);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_RUN_MODEL_CHECK_H_
