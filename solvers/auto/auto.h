// `auto`, the default solver. It needs only a start and a budget:
//
//   const Result result = *Minimize(problem, Auto(), {.budget = 200});
//
// While changes in the objective stand well above its noise, `auto` refits a
// local model after every call and takes about a step per call. When they no
// longer do, it averages over ever more scenarios. It finds out for itself
// whether there is noise, and whether the objective's seed fixes it.
//
// It looks for other basins where the calls suggest some. It ends as kConverged
// only once a second search, from nearby, has come back to the result's value.
//
// docs/solvers/auto.md gives the method in equations.

#ifndef STRATOPT_SOLVERS_AUTO_AUTO_H_
#define STRATOPT_SOLVERS_AUTO_AUTO_H_

#include "stratopt/solvers/auto/options.h"
#include "stratopt/solvers/solver.h"

namespace stratopt {

Solver Auto(const AutoOptions& options = {});

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_AUTO_AUTO_H_
