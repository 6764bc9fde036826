// The shape of an output's distribution, from the calls at all the points.

#ifndef STRATOPT_SOLVERS_AUTO_MODELLING_POOLED_TAIL_H_
#define STRATOPT_SOLVERS_AUTO_MODELLING_POOLED_TAIL_H_

#include <vector>

#include "stratopt/models/box.h"
#include "stratopt/solvers/goal/statistics.h"

namespace stratopt::internal {

// These take each point's *scores*: its calls, less their location and over
// their spread. `points` are in radii.

// For the upper tail of the scores. While few calls lie in the tail asked for,
// a wider one stands for it, stretched as a normal's would be.
std::vector<Linearization> OfTail(const Statistic& statistic,
                                  const std::vector<Eigen::ArrayXd>& scores,
                                  const Matrix& points);

// Their root mean square.
double PooledDeviation(const std::vector<Eigen::ArrayXd>& scores,
                       const Matrix& points);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_MODELLING_POOLED_TAIL_H_
