// Lets the surrogate model the log-odds of an indicator.

#ifndef STRATOPT_SOLVERS_AUTO_MODELLING_LOG_ODDS_H_
#define STRATOPT_SOLVERS_AUTO_MODELLING_LOG_ODDS_H_

#include <cmath>

#include "stratopt/models/surrogate.h"
#include "stratopt/solvers/auto/modelling/output_model.h"

namespace stratopt::internal {

// Turns an indicator's means into the evidence for one round of iteratively
// reweighted least squares. `foreseen` has the last round's log-odds at the
// points, unless it is empty, and `slope` is the length of their gradient.
void WeighOdds(const ModelSettings& settings, const Observed& observed,
               const Eigen::ArrayXd& foreseen, double slope, bool shared,
               Evidence& evidence);

// A loss that falls on few calls varies as an indicator does, and its logarithm
// is as near to linear. So this makes it a small share of a far larger one, on
// as many times more calls. It returns that share, or 1 for any other response.
double RecastRareLoss(const ModelSettings& settings, Observed& observed);

inline double Logit(double chance) { return std::log(chance / (1 - chance)); }

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_MODELLING_LOG_ODDS_H_
