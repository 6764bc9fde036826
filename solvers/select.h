// The best of a list.
//
//   absl::StatusOr<stratopt::Selection> best =
//       stratopt::Select(problem, candidates, {.budget = 600});

#ifndef STRATOPT_SOLVERS_SELECT_H_
#define STRATOPT_SOLVERS_SELECT_H_

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "stratopt/problems/problem.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/result.h"

namespace stratopt {

// What the selection's own calls show of one candidate.
struct Standing {
  int64_t calls = 0;
  // Of its objective. The best's is flattered by having been chosen.
  double estimate = std::numeric_limits<double>::quiet_NaN();
  // Its objective less the best's, scenario by scenario where that helps. The
  // intervals of all the candidates hold together.
  Change difference;
  // Of all its constraints, and of the share of its calls that may fail.
  Compliance verdict = Compliance::kUnsure;
  // The left side of each constraint on outputs, named by its text.
  std::vector<OutputMean> constraints;
  // Among `calls`, and without the accidents that a repeat made good.
  int64_t failed_calls = 0;
};

// As a result, it is the best candidate, estimated on fresh calls.
struct Selection : Result {
  size_t index = 0;
  // Those that the calls cannot rule out, the best first. The true best is
  // among them with the confidence asked for.
  std::vector<size_t> contenders;
  std::vector<Standing> candidates;
};

// Finds the best of some points of the problem, whose start is not read. The
// budget must allow each two calls, or one if the problem has no randomness. It
// takes no target or sampler.
absl::StatusOr<Selection> Select(
    const Problem& problem, std::span<const std::vector<double>> candidates,
    const Options& options);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_SELECT_H_
