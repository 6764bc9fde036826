#ifndef STRATOPT_SOLVERS_EXPLANATION_BINDING_H_
#define STRATOPT_SOLVERS_EXPLANATION_BINDING_H_

#include <vector>

#include "stratopt/solvers/explanation/effects.h"

namespace stratopt::internal {

// A move of one variable by one step.
struct Neighbour {
  Eigen::Index variable;
  Vector x;
};

// Which constraints hold the result back, and what relaxing each would gain.
// `neighbours` are within the bounds, but may break constraints. `sense` is -1
// for an objective that is maximised.
std::vector<ConstraintEffects> ExplainConstraints(
    const Effects& effects, const Result& result,
    const std::vector<Neighbour>& neighbours, double sense);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_EXPLANATION_BINDING_H_
