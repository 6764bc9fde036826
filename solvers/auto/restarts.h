// What `auto` does with the calls that are left once a descent has stopped: it
// leaves plateaus and saddles, and looks for other minima.

#ifndef STRATOPT_SOLVERS_AUTO_RESTARTS_H_
#define STRATOPT_SOLVERS_AUTO_RESTARTS_H_

#include "stratopt/solvers/auto/phase.h"

namespace stratopt::internal {

// The whole search.
Ending DescendWithRestarts(Context& context);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_RESTARTS_H_
