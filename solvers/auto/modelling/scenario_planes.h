// A linear model of each scenario, under common noise that is smooth in x.
//
// It shows which scenarios would be in a tail at a point that none was called
// at. So all of them together estimate the tail there, as in sample average
// approximation.

#ifndef STRATOPT_SOLVERS_AUTO_MODELLING_SCENARIO_PLANES_H_
#define STRATOPT_SOLVERS_AUTO_MODELLING_SCENARIO_PLANES_H_

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "stratopt/problems/expression.h"
#include "stratopt/solvers/goal/design_point.h"

namespace stratopt::internal {

// How far to each side of a quantile its slope is averaged, as a share of a
// tail that has this many calls.
inline double QuantileBand(double in_tail) {
  return std::min(0.9, 1.5 * std::pow(in_tail, -0.25));
}

class ScenarioPlanes {
 public:
  // `points` are the design's in radii, and `values` each one's calls. It is
  // empty unless enough scenarios were called at enough points.
  static std::optional<ScenarioPlanes> Fit(
      const Design& design, const Matrix& points,
      const std::vector<Eigen::ArrayXd>& values);

  // A quantile or a CVaR of the scenarios at `u`, and its slope.
  std::pair<double, Vector> Tail(const Statistic& statistic,
                                 const Vector& u) const;

 private:
  // A column for each scenario: its value at the centre, and then its slopes.
  Matrix planes_;
  // They sum to 1.
  Eigen::ArrayXd weights_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_MODELLING_SCENARIO_PLANES_H_
