// One local search: the phases in turn, from a start until it converges.

#ifndef STRATOPT_SOLVERS_AUTO_DESCENT_H_
#define STRATOPT_SOLVERS_AUTO_DESCENT_H_

#include "stratopt/solvers/auto/phase.h"

namespace stratopt::internal {

// It ends as kInterrupted, kConverged, kBlocked or kFlat.
Handover Descend(Context& context, const Vector& start);

// The same, from where the calls of a warm start leave off.
Handover DescendFromEarlierCalls(Context& context);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_DESCENT_H_
