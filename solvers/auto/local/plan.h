// A step, and what the models' errors may cost it.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_PLAN_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_PLAN_H_

#include "stratopt/solvers/auto/modelling/local_models.h"
#include "stratopt/solvers/auto/subproblem/subproblem.h"

namespace stratopt::internal {

struct Plan : Step {
  // The region that it keeps to.
  Region region;
  // The fall in merit that is expected to be missed because the slopes are
  // uncertain, and the part of that which only calls at the centre remove.
  double regret = 0;
  double level_regret = 0;
  // The predicted reduction without a lattice's high price on violations that
  // noise may explain. That price would make every step seem significant.
  double gain = 0;
  // For each model, what multiplies its surrogate's errors in the Lagrangian's.
  Eigen::ArrayXd error_ratios;
  // The covariance of the Lagrangian's slope. An error e in that slope costs
  // |weights' e|^2 / 2.
  Matrix covariance;
  Matrix weights;
  // The Hessian's eigenvectors, and by how much the logarithm of the curvature
  // along each is above the mean. That is 0 across a face that holds the step.
  Matrix directions;
  Eigen::ArrayXd imbalance;
};

// `models` must be fitted.
Plan MakePlan(const LocalModels& models, Region region, const Caution& caution);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_PLAN_H_
