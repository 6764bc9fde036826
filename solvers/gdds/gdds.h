// GDDS: directional direct search on sample averages whose size follows the
// step. Algorithm 1 of Hao, Zhang and Dong (2022), "Iteratively sampling scheme
// for stochastic optimization with variable number sample path"; see
// docs/solvers/gdds.md.

#ifndef STRATOPT_SOLVERS_GDDS_GDDS_H_
#define STRATOPT_SOLVERS_GDDS_GDDS_H_

#include "stratopt/solvers/gdds/options.h"
#include "stratopt/solvers/solver.h"

namespace stratopt {

Solver Gdds(const GddsOptions& options = {});

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_GDDS_GDDS_H_
