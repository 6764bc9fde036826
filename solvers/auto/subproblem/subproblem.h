// The step that the models suggest. This is the only part of a local search
// that depends on the form of the problem.

#ifndef STRATOPT_SOLVERS_AUTO_SUBPROBLEM_SUBPROBLEM_H_
#define STRATOPT_SOLVERS_AUTO_SUBPROBLEM_SUBPROBLEM_H_

#include "stratopt/solvers/auto/common/frame.h"
#include "stratopt/solvers/auto/subproblem/merit.h"

namespace stratopt::internal {

// Lengths are in radii, and values in the objective's unit.
struct Step {
  // Whether some constraint has a multiplier.
  bool binds() const { return multipliers.count() > 1; }

  Merit merit;
  Vector x;
  Vector u;
  // The fall in merit from the centre.
  double predicted_reduction = 0;
  // The Lagrange multipliers; the objective's is 1.
  Eigen::ArrayXd multipliers;
  // The Lagrangian's Hessian, and the multiplier of the trust region.
  Matrix hessian;
  double damping = 0;
  // A column for each face or constraint that the step presses on: its normal
  // times its multiplier.
  Matrix forces;
};

// The least objective within the trust region and the constraints or, if no
// point there meets them, the least violation. The step ends in `region`, which
// must contain the centre.
Step SolveSubproblem(const Responses& responses, const Frame& frame,
                     const Region& region, const Caution& caution);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_SUBPROBLEM_SUBPROBLEM_H_
