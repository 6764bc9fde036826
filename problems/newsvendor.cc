#include "stratopt/problems/newsvendor.h"

#include <algorithm>
#include <cmath>

#include "stratopt/sampling/marginal.h"

namespace stratopt {
namespace {

constexpr double kBurrPower = 20;

double DemandQuantile(double u) {
  return std::sqrt(std::expm1(-std::log1p(-u) / kBurrPower));
}

double DemandCdf(double demand) {
  return demand > 0 ? 1 - std::pow(1 + demand * demand, -kBurrPower) : 0;
}

double Loss(std::span<const double> x, Scenario& scenario) {
  const double demand = scenario.input(0);
  return 5 * x[0] - 9 * std::min(x[0], demand) - std::max(x[0] - demand, 0.0);
}

}  // namespace

TestProblem Newsvendor() {
  return {.problem = {.objective = Loss,
                      .start = {0},
                      .lower = {0},
                      .inputs = Independent(
                          {Marginal::FromQuantile(DemandQuantile, DemandCdf)}),
                      .noise = Noise::kInputsOnly},
          .budget = 1000,
          .best_known = {DemandQuantile(0.5)}};
}

}  // namespace stratopt
