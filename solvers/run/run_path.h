#ifndef STRATOPT_SOLVERS_RUN_RUN_PATH_H_
#define STRATOPT_SOLVERS_RUN_RUN_PATH_H_

#include <chrono>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "stratopt/problems/problem.h"
#include "stratopt/solvers/journal/journal.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/result.h"
#include "stratopt/solvers/run/definition.h"
#include "stratopt/solvers/run/warm_start_calls.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt {

// What every path of a run shares.
struct RunSetup {
  const Problem& problem;
  const SolverDefinition& solver;
  const Options& options;
  // With its start inside the region.
  const SearchSpace& space;
  Journal* journal;
  std::chrono::steady_clock::time_point started;
};

// That of a run's first path. The scenarios of a warm start must not come again
// as fresh ones.
uint64_t FirstSeed(const Options& options);

// Runs the solver along the journal's present path, if there is a journal, and
// assesses what it finds. `warm_start_calls` are those of the warm start, and
// `is_new` says that the path has only just been begun.
//
// It is empty if a solver that can go on from stored calls left the path. It
// has then paid for nothing off it.
absl::StatusOr<std::optional<Result>> RunPath(
    const RunSetup& run, std::vector<WarmStartCall> warm_start_calls,
    bool is_new);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_RUN_RUN_PATH_H_
