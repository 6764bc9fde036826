// `auto`: the default solver. It is a stochastic Newton method that learns its
// own metric, probe size and noise level, and spends fresh scenarios on every
// step. docs/solvers/auto.md explains it.

#ifndef STRATOPT_SOLVERS_AUTO_AUTO_H_
#define STRATOPT_SOLVERS_AUTO_AUTO_H_

#include "stratopt/solvers/auto/options.h"
#include "stratopt/solvers/solver.h"

namespace stratopt {

Solver Auto(const AutoOptions& options = {});

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_AUTO_AUTO_H_
