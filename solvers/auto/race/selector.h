// Picks the best of some points by sequential paired elimination.

#ifndef STRATOPT_SOLVERS_AUTO_RACE_SELECTOR_H_
#define STRATOPT_SOLVERS_AUTO_RACE_SELECTOR_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "stratopt/solvers/auto/common/oracle.h"

namespace stratopt::internal {

struct Selection {
  size_t best = 0;
  // For each point: its mean over the new calls, and whether they could not
  // rule it out.
  std::vector<double> means;
  std::vector<bool> contenders;
};

// Calls the points on the same new scenarios, round after round, and drops
// those that are clearly worse or infeasible. Where `calls` would not last, it
// drops the worse half too. The first point is the incumbent: it loses only to
// one that leads by `errors` standard errors, or if it is ruled out.
Selection Select(Oracle& oracle, std::span<const Vector> points, int64_t calls,
                 double errors);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_RACE_SELECTOR_H_
