#ifndef STRATOPT_SOLVERS_AUTO_GLOBAL_CONVEXITY_H_
#define STRATOPT_SOLVERS_AUTO_GLOBAL_CONVEXITY_H_

#include "stratopt/solvers/auto/common/context.h"

namespace stratopt::internal {

// A convex function has one basin. This calls a point on the way from a
// search's candidate to `far`, and returns whether it lies clearly above the
// chord. `share` is how much of the way it goes.
Task<bool> RefutesConvexity(const Context& context, const Candidate& candidate,
                            const Vector& far, double share);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_GLOBAL_CONVEXITY_H_
