// Follows the trend of a rugged function. It samples a wide ellipsoid, fits a
// quadratic that takes ruggedness for noise, and narrows the ellipsoid only as
// fast as the fit pins down its minimum.

#ifndef STRATOPT_SOLVERS_AUTO_GLOBAL_TREND_SEARCH_H_
#define STRATOPT_SOLVERS_AUTO_GLOBAL_TREND_SEARCH_H_

#include <cstdint>

#include "stratopt/solvers/auto/race/local_search.h"

namespace stratopt::internal {

// Makes about `calls` calls in `box`. The result is where it ended, and how
// wide it then was.
Task<Start> FollowTrend(const Context& context, const Box& box,
                        const Vector& first, int64_t calls);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_GLOBAL_TREND_SEARCH_H_
