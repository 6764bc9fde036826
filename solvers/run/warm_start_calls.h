// The calls of a warm start, as a solver sees them.

#ifndef STRATOPT_SOLVERS_RUN_WARM_START_CALLS_H_
#define STRATOPT_SOLVERS_RUN_WARM_START_CALLS_H_

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt {

struct WarmStartCall {
  Vector x;
  // The value to minimise, then how far each constraint on outputs is exceeded,
  // and then the terms of those that are composite.
  Eigen::ArrayXd responses;
  int64_t seed = 0;
};

// Empty for a call that failed or lies outside the bounds.
std::optional<WarmStartCall> ToWarmStartCall(const Problem& problem,
                                             const SearchSpace& space,
                                             const EarlierCall& call);

// It is an error if a call has the wrong size, or if there are some but none
// can be used.
absl::StatusOr<std::vector<WarmStartCall>> ToWarmStartCalls(
    const Problem& problem, const SearchSpace& space,
    std::span<const EarlierCall> calls);

// It tells one set of calls from another, and is 0 for none.
uint64_t Fingerprint(std::span<const EarlierCall> calls);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_RUN_WARM_START_CALLS_H_
