// AdaDFO: gradient descent on Cor-CFD estimates whose batch grows by the norm
// condition. Algorithms 3.1 and 3.2 of Liang, Liu and Zhang, "Enhanced
// derivative-free optimization using adaptive correlation-induced finite
// difference estimators"; see docs/solvers/adadfo.md.

#ifndef STRATOPT_SOLVERS_ADADFO_ADADFO_H_
#define STRATOPT_SOLVERS_ADADFO_ADADFO_H_

#include "stratopt/solvers/adadfo/options.h"
#include "stratopt/solvers/solver.h"

namespace stratopt {

Solver AdaDfo(const AdaDfoOptions& options = {});

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ADADFO_ADADFO_H_
