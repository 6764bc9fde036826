// ASTRO-DF: a trust-region method that samples each point only as precisely as
// the radius calls for. The loop is Algorithm 1 of Ha, Shashaani and Tran-Dinh
// (2021), "Improved complexity of trust-region optimization for zeroth-order
// stochastic oracles with adaptive sampling". docs/solvers/astro-df.md maps its
// steps to functions and lists where the defaults depart from it.

#ifndef STRATOPT_SOLVERS_ASTRO_DF_ASTRO_DF_H_
#define STRATOPT_SOLVERS_ASTRO_DF_ASTRO_DF_H_

#include "stratopt/solvers/astro_df/options.h"
#include "stratopt/solvers/solver.h"

namespace stratopt {

// `astro-df`: a full quadratic model, or a linear one, on a poised set that
// keeps old points, as in Shashaani, Hashemi and Pasupathy (2018). A full
// quadratic is limited to 40 variables.
Solver AstroDf(const AstroDfOptions& options = {});

// `astro-df-diagonal`: a diagonal quadratic model on 2d + 1 points.
Solver DiagonalAstroDf(const AstroDfOptions& options = {});

// `sastro-df`: the same, with the problem's inputs drawn by a nested grid.
Solver StratifiedAstroDf(const AstroDfOptions& options = {});

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ASTRO_DF_ASTRO_DF_H_
