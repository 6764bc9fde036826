#include "stratopt/solvers/auto/local/probe_choice.h"

#include <cmath>

#include "stratopt/base/principal_axes.h"

namespace stratopt::internal {

Probes ChooseProbes(const Plan& plan, const std::vector<Halfspace>& halfspaces,
                    int count, double calls, double width_bonus) {
  const PrincipalAxes errors(plan.weights.transpose() *
                             plan.surrogate.SlopeCovariance() * plan.weights);
  Probes probes;
  for (int i = 0; i < count; ++i) {
    const Vector direction =
        (plan.weights * errors.directions.col(i)).normalized();
    Vector& best = probes.offsets.emplace_back(direction);
    double most = -1;
    for (const double side : {1.0, -1.0}) {
      for (const double length : {0.5, 1.0, 1.5}) {
        const Vector offset = halfspaces.empty()
                                  ? Vector(side * length * direction)
                                  : SolveInHalfspaces({-side * direction, {}},
                                                      length, halfspaces);
        const Forecast forecast = plan.surrogate.Predict(offset, calls);
        const double worth =
            (plan.weights.transpose() * forecast.with_slope).squaredNorm() /
            forecast.variance * std::pow(length, width_bonus);
        if (!(worth > most)) continue;
        most = worth;
        best = offset;
        if (i == 0) probes.length = length;
      }
    }
  }
  return probes;
}

}  // namespace stratopt::internal
