#include "stratopt/problems/portfolio.h"

#include <cmath>
#include <numeric>

#include "stratopt/sampling/multivariate_normal.h"

namespace stratopt {

TestProblem Portfolio(double risk_aversion, FactorOrder order) {
  const std::vector<double> deviations = {0.10, 0.15, 0.20, 0.25, 0.30};
  // The means are derived from these, the best holdings at unit risk aversion.
  std::vector<double> holdings = {1.6, 1.2, 0.8, 0.4, 0.2};
  MatrixRows covariance(holdings.size());
  std::vector<double> means(holdings.size());
  for (size_t i = 0; i < holdings.size(); ++i) {
    for (size_t j = 0; j < holdings.size(); ++j) {
      covariance[i].push_back(deviations[i] * deviations[j] *
                              (i == j ? 1 : 0.5));
      means[i] += covariance[i][j] * holdings[j];
    }
  }
  TestProblem test =
      Portfolio(risk_aversion, MultivariateNormal(means, covariance, order));
  for (double& holding : holdings) holding /= risk_aversion;
  test.best_known = holdings;
  return test;
}

TestProblem Portfolio(double risk_aversion, const InputMap& returns) {
  return {
      .problem = {.objective =
                      [risk_aversion](std::span<const double> x,
                                      Scenario& scenario) {
                        return std::exp(
                            -risk_aversion *
                            std::inner_product(x.begin(), x.end(),
                                               scenario.inputs().begin(), 0.0));
                      },
                  .start = std::vector(returns.input_count(), 0.0),
                  .inputs = returns,
                  .noise = Noise::kInputsOnly},
      .budget = 20000};
}

}  // namespace stratopt
