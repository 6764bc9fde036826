// Runs a search that has a time limit but no budget.
//
// A search plans by its budget, so one that could never be spent would leave it
// unfinished. It gets a small budget first. While time is left its journal is
// then continued, with as many calls as the pace so far would fit in.

#ifndef STRATOPT_SOLVERS_TIMED_BUDGET_H_
#define STRATOPT_SOLVERS_TIMED_BUDGET_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "stratopt/solvers/frontier.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/result.h"

namespace stratopt {
namespace internal {

// `run` makes a run, and points to its result, or is null if that is of no use
// beside an earlier one. `keep` makes the latest the one to return, and points
// to it.
absl::Status RunInStages(
    Options& options, size_t size,
    absl::FunctionRef<absl::StatusOr<Result*>(const Options&)> run,
    absl::FunctionRef<Result*()> keep);

inline Result* ResultIn(Result& result) { return &result; }
inline Result* ResultIn(Frontier& frontier) { return &frontier.run; }

// A point can do without its estimate, but a frontier cannot.
inline bool IsOfUse(const Result& /*result*/) { return true; }
inline bool IsOfUse(const Frontier& frontier) {
  return std::ranges::none_of(frontier.points, [](const FrontierPoint& point) {
    return std::isnan(point.objectives[0].estimate);
  });
}

}  // namespace internal

// Returns `run(options)`, if there is a budget or no time limit. Otherwise it
// calls `run` several times, and leaves the last budget in `options`. `size` is
// the number of variables, plus that of a frontier's points, or for a selection
// a quarter of the candidates. `run` gives a Result, a Selection or a Frontier.
template <typename Run>
auto RunWithinTime(Options& options, size_t size, Run run)
    -> decltype(run(options)) {
  if (options.budget > 0 || !options.max_seconds) return run(options);
  decltype(run(options)) latest;
  decltype(run(options)) kept;
  const absl::Status status = internal::RunInStages(
      options, size,
      [&](const Options& stage) -> absl::StatusOr<Result*> {
        latest = run(stage);
        if (!latest.ok()) return latest.status();
        if (kept.ok() && !internal::IsOfUse(*latest)) return nullptr;
        return internal::ResultIn(*latest);
      },
      [&] {
        kept = std::move(latest);
        return internal::ResultIn(*kept);
      });
  if (!status.ok()) return status;
  return kept;
}

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_TIMED_BUDGET_H_
