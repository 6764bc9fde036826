#include "stratopt/problems/more_wild.h"

#include <cmath>
#include <numeric>

#include "stratopt/problems/least_squares_functions.h"

namespace stratopt {
namespace {

constexpr int kMancino = 21;

std::vector<double> EvenlySpaced(int count) {
  std::vector<double> start(count);
  for (int i = 0; i < count; ++i) start[i] = (i + 1.0) / (count + 1);
  return start;
}

std::vector<double> MancinoStart(int count) {
  std::vector<double> start(count);
  LeastSquaresResiduals(kMancino, std::vector<double>(count), start);
  for (double& value : start) value *= -8.710996e-4;
  return start;
}

std::vector<MoreWildInstance> MakeInstances() {
  struct Row {
    MoreWildInstance instance;
    bool also_far;
  };
  const std::vector<Row> rows = {
      {{"linear_full_9", 1, 45, std::vector<double>(9, 1), 36}, true},
      {{"linear_rank1_7", 2, 35, std::vector<double>(7, 1), 8.38028169014},
       true},
      {{"linear_rank1_zero_7", 3, 35, std::vector<double>(7, 1), 9.88059701493},
       true},
      {{"rosenbrock_2", 4, 2, {-1.2, 1}, 0}, true},
      {{"helical_valley_3", 5, 3, {-1, 0, 0}, 0}, true},
      {{"powell_singular_4", 6, 4, {3, -1, 0, 1}, 0}, true},
      {{"freudenstein_roth_2", 7, 2, {0.5, -2}, 48.9842536792}, true},
      {{"bard_3", 8, 15, {1, 1, 1}, 0.00821487730658}, true},
      {{"kowalik_osborne_4",
        9,
        11,
        {0.25, 0.39, 0.415, 0.39},
        0.000307505603849},
       false},
      {{"meyer_3", 10, 16, {0.02, 4000, 250}, 87.9458551708}, false},
      {{"watson_6", 11, 31, std::vector<double>(6, 0.5), 0.00228767005355},
       true},
      {{"watson_9", 11, 31, std::vector<double>(9, 0.5), 1.39976034417e-06},
       true},
      {{"watson_12", 11, 31, std::vector<double>(12, 0.5), 4.72357887556e-10},
       true},
      {{"box3_3", 12, 10, {0, 10, 20}, 0}, false},
      {{"jennrich_sampson_2", 13, 10, {0.3, 0.4}, 124.362182356}, false},
      {{"brown_dennis_4", 14, 20, {25, 5, -5, -1}, 85822.2016264}, true},
      {{"chebyquad_6", 15, 6, EvenlySpaced(6), 0}, false},
      {{"chebyquad_7", 15, 7, EvenlySpaced(7), 0}, false},
      {{"chebyquad_8", 15, 8, EvenlySpaced(8), 0.00351687372568}, false},
      {{"chebyquad_9", 15, 9, EvenlySpaced(9), 0}, false},
      {{"chebyquad_10", 15, 10, EvenlySpaced(10), 0.00650395480088}, false},
      {{"chebyquad_11", 15, 11, EvenlySpaced(11), 0.00279976155187}, false},
      {{"brown_almost_linear_10", 16, 10, std::vector<double>(10, 0.5), 0},
       false},
      {{"osborne1_5", 17, 33, {0.5, 1.5, 1, 0.01, 0.02}, 5.46489469749e-05},
       false},
      {{"osborne2_11",
        18,
        65,
        {1.3, 0.65, 0.65, 0.7, 0.6, 3, 5, 7, 2, 4.5, 5.5},
        0.0401377362935},
       true},
      {{"bdqrtic_8", 19, 8, std::vector<double>(8, 1), 10.2389734222}, false},
      {{"bdqrtic_10", 19, 12, std::vector<double>(10, 1), 18.2811617538},
       false},
      {{"bdqrtic_11", 19, 14, std::vector<double>(11, 1), 22.2605917387},
       false},
      {{"bdqrtic_12", 19, 16, std::vector<double>(12, 1), 26.2727663973},
       false},
      {{"cube_5", 20, 5, std::vector<double>(5, 0.5), 0}, false},
      {{"cube_6", 20, 6, std::vector<double>(6, 0.5), 0}, false},
      {{"cube_8", 20, 8, std::vector<double>(8, 0.5), 2.09007007793e-08},
       false},
      {{"mancino_5", 21, 5, MancinoStart(5), 0}, true},
      {{"mancino_8", 21, 8, MancinoStart(8), 0}, false},
      {{"mancino_10", 21, 10, MancinoStart(10), 0}, false},
      {{"mancino_12", 21, 12, MancinoStart(12), 0}, true},
      {{"heart8_8",
        22,
        8,
        {-0.3, -0.39, 0.3, -0.344, -1.2, 2.69, 1.59, -1.5},
        0},
       true}};
  std::vector<MoreWildInstance> instances;
  for (auto [instance, also_far] : rows) {
    instances.push_back(instance);
    if (!also_far) continue;
    instance.name += "_far";
    for (double& value : instance.start) value *= 10;
    instances.push_back(std::move(instance));
  }
  return instances;
}

std::vector<double> ResidualsAt(const MoreWildInstance& instance,
                                std::span<const double> x) {
  std::vector<double> residuals(instance.residual_count);
  LeastSquaresResiduals(instance.function, x, residuals);
  return residuals;
}

double SquaredNorm(const std::vector<double>& values) {
  return std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
}

}  // namespace

std::vector<std::pair<std::string, ResidualNoise>> ResidualNoises() {
  return {{"none", ResidualNoise::kNone},
          {"common", ResidualNoise::kCommon},
          {"additive", ResidualNoise::kAdditive},
          {"relative", ResidualNoise::kRelative}};
}

double MoreWildInstance::SumOfSquares(std::span<const double> x) const {
  return SquaredNorm(ResidualsAt(*this, x));
}

double MoreWildInstance::SumOfMagnitudes(std::span<const double> x) const {
  double sum = 0;
  for (const double residual : ResidualsAt(*this, x)) sum += std::abs(residual);
  return sum;
}

const std::vector<MoreWildInstance>& MoreWildInstances() {
  static const auto* const instances = new std::vector(MakeInstances());
  return *instances;
}

TestProblem MoreWild(const MoreWildInstance& instance, ResidualNoise noise) {
  const auto objective = [=](std::span<const double> x, Scenario& scenario) {
    std::vector<double> residuals = ResidualsAt(instance, x);
    if (noise == ResidualNoise::kNone) return SquaredNorm(residuals);
    for (double& residual : residuals) {
      const double z = scenario.stream().Normal(0, 0.1);
      residual += noise == ResidualNoise::kRelative ? residual * z : z;
    }
    return SquaredNorm(residuals);
  };
  const bool seeded =
      noise == ResidualNoise::kNone || noise == ResidualNoise::kCommon;
  return {.problem = {.objective = objective,
                      .start = instance.start,
                      .noise = seeded ? Noise::kCommon : Noise::kIndependent},
          .budget = 250 * (std::ssize(instance.start) + 1)};
}

}  // namespace stratopt
