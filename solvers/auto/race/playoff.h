#ifndef STRATOPT_SOLVERS_AUTO_RACE_PLAYOFF_H_
#define STRATOPT_SOLVERS_AUTO_RACE_PLAYOFF_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "stratopt/solvers/auto/common/context.h"

namespace stratopt::internal {

struct Standings {
  size_t best = 0;
  // For each point: its mean over the new calls, and whether they could not
  // rule it out.
  std::vector<double> means;
  std::vector<bool> contenders;
};

// Has the selector compare points, with up to `calls` new calls. The first is
// the incumbent: it loses only to one that leads by `errors` standard errors,
// or if it is ruled out. Each gets `first_calls` before any is judged.
Task<Standings> Playoff(const Context& context, std::span<const Vector> points,
                        int64_t calls, double errors, int64_t first_calls = 0);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_RACE_PLAYOFF_H_
