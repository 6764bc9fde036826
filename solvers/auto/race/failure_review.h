#ifndef STRATOPT_SOLVERS_AUTO_RACE_FAILURE_REVIEW_H_
#define STRATOPT_SOLVERS_AUTO_RACE_FAILURE_REVIEW_H_

#include <optional>

#include "stratopt/solvers/auto/common/context.h"

namespace stratopt::internal {

// For a search whose calls have been failing too often. If they do at `x`, it
// tries the same scenarios at points further off, and returns one where clearly
// fewer fail. The share of failures is a constraint from then on. If there is
// no such point, the search is to put up with about the share at `x`.
Task<std::optional<Vector>> FindSaferPoint(const Context& context,
                                           const Vector& x);

// For a start at which the goal is undefined: a point at which it is not, or
// else the start.
Task<Vector> FindDefinedPoint(const Context& context);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_RACE_FAILURE_REVIEW_H_
