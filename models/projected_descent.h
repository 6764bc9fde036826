#ifndef STRATOPT_MODELS_PROJECTED_DESCENT_H_
#define STRATOPT_MODELS_PROJECTED_DESCENT_H_

#include "stratopt/models/box.h"
#include "stratopt/models/quadratic_model.h"

namespace stratopt {

// SolveDenseSubproblem, and then, if the box matters, accelerated projected
// gradient descent from its step and from two others. The active-set search can
// stop short of a stationary point, which costs a solver little but would
// mislead a user. It is apart because stored runs replay the solvers' steps.
Vector SolveDenseSubproblemClosely(const QuadraticModel& model, double radius,
                                   const Box& steps);

}  // namespace stratopt

#endif  // STRATOPT_MODELS_PROJECTED_DESCENT_H_
