// The calls that a search under constraints makes before it has any model.

#ifndef STRATOPT_SOLVERS_AUTO_CONSTRAINED_OPENING_H_
#define STRATOPT_SOLVERS_AUTO_CONSTRAINED_OPENING_H_

#include <vector>

#include "stratopt/solvers/auto/constrained/sqp_context.h"

namespace stratopt::internal {

// A start in a corner says little, so this tries the middle of the region and,
// while that pays, goes on beyond it. Returns the best point.
Task<DesignPoint> TryTheMiddle(SqpContext& sqp);

// Where a broken indicator gives no hint of the way out, this looks ever
// further for a point at which it holds. Otherwise it returns `start`.
Task<DesignPoint> LeavePlateau(SqpContext& sqp, const DesignPoint& start);

// Probes along each variable that `region` lets move.
Task<std::vector<DesignPoint>> FirstPoints(SqpContext& sqp,
                                           const Region& region,
                                           const Frame& frame);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_CONSTRAINED_OPENING_H_
