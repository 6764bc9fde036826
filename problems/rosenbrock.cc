#include "stratopt/problems/rosenbrock.h"

#include "stratopt/sampling/marginal.h"

namespace stratopt {
namespace {

double Valley(double first, double second, double wall_noise = 0,
              double floor_noise = 0) {
  const double wall = 10 * (second - first * first) + wall_noise;
  const double floor = 1 - first + floor_noise;
  return wall * wall + floor * floor;
}

}  // namespace

TestProblem RosenbrockMultiplicative() {
  return {.problem = {.objective =
                          [](std::span<const double> x, Scenario& scenario) {
                            return Valley(x[0] * scenario.input(0), x[1]);
                          },
                      .start = {-1.2, 1},
                      .inputs = Independent({Normal(1, 0.1)}),
                      .noise = Noise::kInputsOnly},
          .budget = 20000,
          .best_known = {0.4161986, 0.1749535}};
}

TestProblem RosenbrockUniform() {
  return {.problem = {.objective =
                          [](std::span<const double> x, Scenario& scenario) {
                            return Valley(x[0], x[1], scenario.input(0),
                                          scenario.input(1));
                          },
                      .start = {-1.2, 1},
                      .inputs = Independent(std::vector(2, Uniform(-0.1, 0.1))),
                      .noise = Noise::kInputsOnly},
          .budget = 20000,
          .best_known = {1, 1}};
}

TestProblem RosenbrockAdditive() {
  return {.problem = {.objective =
                          [](std::span<const double> x, Scenario& scenario) {
                            return Valley(x[0], x[1]) +
                                   scenario.stream().Normal();
                          },
                      .start = {-1.9, 2},
                      .noise = Noise::kIndependent},
          .budget = 20000,
          .best_known = {1, 1}};
}

}  // namespace stratopt
