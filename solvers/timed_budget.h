// Runs a search that has a time limit but no budget.
//
// A search plans by its budget, so one that could never be spent would leave it
// unfinished. It gets a small budget first. While time is left its journal is
// then continued, with as many calls as the pace so far would fit in.

#ifndef STRATOPT_SOLVERS_TIMED_BUDGET_H_
#define STRATOPT_SOLVERS_TIMED_BUDGET_H_

#include <cstddef>
#include <functional>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/result.h"

namespace stratopt {
namespace internal {

// `run` makes a run, and points to its result. `keep` is told when the latest
// is the one to return, unless a later one follows.
absl::Status RunInStages(
    Options& options, size_t size,
    absl::FunctionRef<absl::StatusOr<Result*>(const Options&)> run,
    absl::FunctionRef<void()> keep);

}  // namespace internal

// Returns `run(options)`, if there is a budget or no time limit. Otherwise it
// calls `run` several times, and leaves the last budget in `options`. `size` is
// the number of variables, plus that of a frontier's points, or for a selection
// a quarter of the candidates.
// `result_of` finds the Result in an outcome.
template <typename Run, typename ResultOf = std::identity>
auto RunWithinTime(Options& options, size_t size, Run run,
                   ResultOf result_of = {}) -> decltype(run(options)) {
  if (options.budget > 0 || !options.max_seconds) return run(options);
  decltype(run(options)) latest;
  decltype(run(options)) kept;
  const absl::Status status = internal::RunInStages(
      options, size,
      [&](const Options& stage) -> absl::StatusOr<Result*> {
        latest = run(stage);
        if (!latest.ok()) return latest.status();
        return static_cast<Result*>(&std::invoke(result_of, *latest));
      },
      [&] { std::swap(kept, latest); });
  if (!status.ok()) return status;
  return kept;
}

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_TIMED_BUDGET_H_
