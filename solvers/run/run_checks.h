// What every kind of run does with its options before the first call.

#ifndef STRATOPT_SOLVERS_RUN_RUN_CHECKS_H_
#define STRATOPT_SOLVERS_RUN_RUN_CHECKS_H_

#include <chrono>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt {

// An error for an option that no kind of run could take.
absl::Status CheckOptions(const Options& options);

void Notify(const Options& options, std::string text, bool is_warning = false);

// The time at which this share of `max_seconds` has passed, if it is set.
std::optional<std::chrono::steady_clock::time_point> After(
    std::chrono::steady_clock::time_point start, const Options& options,
    double share);

// Moves a start that breaks a constraint on variables, and says so.
absl::Status MoveStartInside(const Problem& problem, const Options& options,
                             std::chrono::steady_clock::time_point started,
                             SearchSpace& space);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_RUN_RUN_CHECKS_H_
