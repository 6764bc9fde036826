#include "stratopt/problems/model_fit.h"

#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "stratopt/sampling/pca_map.h"
#include "stratopt/sampling/stream.h"

namespace stratopt {
namespace {

double Predict(std::span<const double> x, std::span<const double> predictors) {
  return x[0] +
         x[1] * std::tanh(std::inner_product(
                    predictors.begin(), predictors.end(), x.begin() + 2, 0.0));
}

double SquaredError(std::span<const double> x, Scenario& scenario) {
  const std::span<const double> row = scenario.inputs();
  const double error = row.back() - Predict(x, row.first(row.size() - 1));
  return error * error;
}

}  // namespace

TestProblem ModelFit(const InputMap& rows) {
  std::vector<double> start = {0, 1};
  start.resize(std::max<size_t>(2, rows.input_count() + 1));
  return {.problem = {.objective = SquaredError,
                      .start = start,
                      .inputs = rows,
                      .noise = Noise::kInputsOnly},
          .budget = 20000};
}

TestProblem ModelFit(size_t components) {
  const std::vector<double> truth = {0.5, 2, 0.6, -0.2, 0.4};
  Stream stream(0);
  std::vector<double> rows;
  for (int pair = 0; pair < 2000; ++pair) {
    const double common = stream.Normal(0, 0.8);
    std::array<double, 3> predictors{};
    for (double& predictor : predictors) predictor = stream.Normal(common, 0.6);
    // Opposite errors on the same predictors make `truth` the exact optimum.
    const double error = stream.Normal(0, 0.2);
    for (const double sign : {-1, 1}) {
      rows.insert(rows.end(), predictors.begin(), predictors.end());
      rows.push_back(Predict(truth, predictors) + sign * error);
    }
  }
  TestProblem test = ModelFit(PcaMap(std::move(rows), 4, components));
  test.best_known = truth;
  return test;
}

}  // namespace stratopt
