// The last phase, and the only one for very many variables. Every round uses
// new scenarios, and the answer is the iterates' average, so its error is that
// of all the scenarios together.

#ifndef STRATOPT_SOLVERS_AUTO_AVERAGING_H_
#define STRATOPT_SOLVERS_AUTO_AVERAGING_H_

#include "stratopt/solvers/auto/phase.h"

namespace stratopt::internal {

Handover RunAveraging(Context& context, const Handover& from);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_AVERAGING_H_
