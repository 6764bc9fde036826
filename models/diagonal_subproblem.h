#ifndef STRATOPT_MODELS_DIAGONAL_SUBPROBLEM_H_
#define STRATOPT_MODELS_DIAGONAL_SUBPROBLEM_H_

#include "stratopt/models/box.h"
#include "stratopt/models/diagonal_model.h"

namespace stratopt {

// The global minimiser of `model` over the steps that are no longer than
// `radius` and lie in the box `steps`, which must contain zero. It handles the
// hard case, where the most concave axis has no slope.
//
// One search for the ball's multiplier, at O(d) a trial, settles the problem
// unless a bound cuts short a concave axis. That case is as hard as a knapsack,
// and is solved by branch and bound; after 200 branches the best step found is
// returned. It is never worse than the Cauchy step.
Vector SolveDiagonalSubproblem(const DiagonalModel& model, double radius,
                               const Box& steps);

}  // namespace stratopt

#endif  // STRATOPT_MODELS_DIAGONAL_SUBPROBLEM_H_
