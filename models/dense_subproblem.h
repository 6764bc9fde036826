#ifndef STRATOPT_MODELS_DENSE_SUBPROBLEM_H_
#define STRATOPT_MODELS_DENSE_SUBPROBLEM_H_

#include "stratopt/models/box.h"
#include "stratopt/models/quadratic_model.h"

namespace stratopt {

// Minimises `model` over the steps that are no longer than `radius` and lie in
// the box `steps`, which must contain zero.
//
// In the Hessian's eigenvectors the problem is diagonal, so the minimiser over
// the ball is exact, hard case included. If that leaves the box, an active-set
// search follows; it is never worse than the Cauchy step.
Vector SolveDenseSubproblem(const QuadraticModel& model, double radius,
                            const Box& steps);

}  // namespace stratopt

#endif  // STRATOPT_MODELS_DENSE_SUBPROBLEM_H_
