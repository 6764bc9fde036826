#ifndef STRATOPT_SOLVERS_AUTO_WITH_CONSTANTS_H_
#define STRATOPT_SOLVERS_AUTO_WITH_CONSTANTS_H_

#include "stratopt/solvers/auto/common/constants.h"
#include "stratopt/solvers/auto/options.h"
#include "stratopt/solvers/solver.h"

namespace stratopt::internal {

// `auto` with other constants, for measuring what each is worth.
Solver AutoWithConstants(const AutoOptions& options,
                         const Constants& constants);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_WITH_CONSTANTS_H_
