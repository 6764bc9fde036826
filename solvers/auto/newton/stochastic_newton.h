// Stochastic Newton with Polyak-Ruppert averaging. It fits no model, so it
// alone scales to many variables and to millions of calls.

#ifndef STRATOPT_SOLVERS_AUTO_NEWTON_STOCHASTIC_NEWTON_H_
#define STRATOPT_SOLVERS_AUTO_NEWTON_STOCHASTIC_NEWTON_H_

#include <memory>

#include "stratopt/solvers/auto/common/context.h"

namespace stratopt::internal {

std::unique_ptr<Method> MakeStochasticNewton(Context& context,
                                             const Handover& from);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_NEWTON_STOCHASTIC_NEWTON_H_
