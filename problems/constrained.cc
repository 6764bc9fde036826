#include "stratopt/problems/constrained.h"

#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

namespace stratopt {
namespace {

using Point = std::span<const double>;

double StockCost(Point x) { return x[0] + 2 * x[1] + 3 * x[2]; }

constexpr std::array kLoads = {40.0, 90.0, 20.0, 60.0};
double StaffCost(Point x) { return x[0] + 2 * x[1] + 1.5 * x[2] + x[3]; }

constexpr std::array kShareWeights = {1.0, 2.0, 4.0, 1.0, 3.0, 2.0};
constexpr std::array kShareTargets = {0.6, 0.4, 0.3, 0.1, -0.1, -0.2};
constexpr double kShareDeviation = 0.3;

std::vector<double> RosenSuzukiMeans(Point x) {
  const double a = x[0];
  const double b = x[1];
  const double c = x[2];
  const double d = x[3];
  return {a * a + b * b + 2 * c * c + d * d - 5 * a - 5 * b - 21 * c + 7 * d,
          a * a + b * b + c * c + d * d + a - b + c - d - 8,
          a * a + 2 * b * b + c * c + 2 * d * d - a - d - 10,
          2 * a * a + b * b + c * c + 2 * a - b - d - 5};
}

}  // namespace

TestProblem ServiceLevel() {
  const auto objective = [](Point x, Scenario& scenario) {
    double covered = 1;
    for (const double stock : x) {
      if (scenario.stream().Normal(100, 20) > stock) covered = 0;
    }
    scenario.SetOutputs({covered});
    return StockCost(x);
  };
  const auto means = [](Point x) {
    double covered = 1;
    for (const double stock : x) {
      covered *= std::erfc((100 - stock) / (20 * std::numbers::sqrt2)) / 2;
    }
    return std::vector{StockCost(x), covered};
  };
  return {.problem = {.objective = objective,
                      .start = {200, 200, 200},
                      .lower = {0},
                      .outputs = {"cost", "covered"},
                      .constraints = {"covered >= 0.9"}},
          .budget = 3000,
          .best_known = {143.32208, 136.57211, 132.09865},
          .means = means};
}

TestProblem Staffing() {
  const auto objective = [](Point x, Scenario& scenario) {
    double wait = 0;
    for (size_t i = 0; i < x.size(); ++i) {
      wait += scenario.stream().Exponential() * kLoads[i] / x[i];
    }
    scenario.SetOutputs({wait});
    return StaffCost(x);
  };
  const auto means = [](Point x) {
    return std::vector{
        StaffCost(x),
        std::transform_reduce(
            x.begin(), x.end(), kLoads.begin(), 0.0, std::plus(),
            [](double staff, double load) { return load / staff; })};
  };
  return {.problem = {.objective = objective,
                      .start = {25, 25, 25, 25},
                      .lower = {1},
                      .upper = {30},
                      .variables = {{"n1", true},
                                    {"n2", true},
                                    {"n3", true},
                                    {"n4", true}},
                      .outputs = {"cost", "wait"},
                      .constraints = {"wait <= 20"}},
          .budget = 2000,
          .best_known = {11, 11, 6, 13},
          .means = means};
}

TestProblem Shares() {
  const auto objective = [](Point x, Scenario& scenario) {
    double sum = 0;
    for (size_t i = 0; i < x.size(); ++i) {
      const double target =
          scenario.stream().Normal(kShareTargets[i], kShareDeviation);
      sum += kShareWeights[i] * std::pow(x[i] - target, 2);
    }
    return sum;
  };
  const auto means = [](Point x) {
    double sum = 0;
    for (size_t i = 0; i < x.size(); ++i) {
      sum += kShareWeights[i] * (std::pow(x[i] - kShareTargets[i], 2) +
                                 std::pow(kShareDeviation, 2));
    }
    return std::vector{sum};
  };
  // Equal slopes among the first three, and 0 for the rest.
  constexpr double kSlope = 0.3 / 1.75;
  return {
      .problem = {.objective = objective,
                  .start = {0, 0, 0, 0, 0.5, 0.5},
                  .lower = {0},
                  .upper = {1},
                  .constraints = {"x1 + x2 + x3 + x4 + x5 + x6 == 1"}},
      .budget = 1000,
      .best_known = {0.6 - kSlope, 0.4 - kSlope / 2, 0.3 - kSlope / 4, 0, 0, 0},
      .means = means};
}

TestProblem RosenSuzuki() {
  const auto objective = [](Point x, Scenario& scenario) {
    std::vector<double> outputs = RosenSuzukiMeans(x);
    for (double& output : outputs) output += scenario.stream().Normal();
    scenario.SetOutputs({outputs.begin() + 1, outputs.end()});
    return outputs[0];
  };
  return {.problem = {.objective = objective,
                      .start = {0, 0, 0, 0},
                      .noise = Noise::kIndependent,
                      .outputs = {"f", "g1", "g2", "g3"},
                      .constraints = {"g1 <= 0", "g2 <= 0", "g3 <= 0"}},
          .budget = 2000,
          .best_known = {0, 1, 2, -1},
          .means = RosenSuzukiMeans};
}

}  // namespace stratopt
