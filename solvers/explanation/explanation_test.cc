#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "stratopt/solvers/minimize.h"
#include "stratopt/solvers/testing.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;

double Valley(Point x) {
  return std::pow(x[0] - 1, 2) + 4 * std::pow(x[1] - 1, 2);
}

TEST(Explanation, CostsNoCallAndChangesNone) {
  const Problem problem = WithNoise(Valley, 0.2, {3, 3});
  const Result with = Minimize(problem, {.budget = 200}).value();
  const Result without =
      Minimize(problem, {.budget = 200, .explain = false}).value();
  EXPECT_EQ(with.x, without.x);
  EXPECT_EQ(with.estimate, without.estimate);
  EXPECT_EQ(std::ssize(with.history.seeds), without.oracle_calls);
  EXPECT_FALSE(without.explanation.has_value());
}

TEST(Explanation, CoversWhatAStepDoesAndShowsItsSign) {
  constexpr int kRuns = 100;
  int covered = 0;
  int sure = 0;
  for (uint64_t seed = 0; seed < kRuns; ++seed) {
    const Result result =
        Minimize(WithNoise(Valley, 0.2, {3, 3}), {.budget = 400, .seed = seed})
            .value();
    const Explanation explanation = result.explanation.value_or(Explanation());
    const VariableEffects& effects = explanation.variables.at(seed % 2);
    if (effects.steps.empty()) continue;
    std::vector<double> x = result.x;
    x[seed % 2] = effects.steps[0].value;
    const double truth = Valley(x) - Valley(result.x);
    const auto [low, high] = effects.steps[0].objective.interval;
    covered += low <= truth && truth <= high ? 1 : 0;
    sure += low > 0 ? 1 : 0;
    if (std::isnan(effects.range.high)) continue;
    x[seed % 2] = effects.range.high;
    EXPECT_LT(Valley(x) - Valley(result.x), 2 * explanation.little_loss);
  }
  EXPECT_GT(covered, 0.95 * kRuns - kSigmas * std::sqrt(0.95 * 0.05 * kRuns));
  EXPECT_TRUE(Most(sure, kRuns));
}

// Probes that move every variable at once cannot tell one's curvature.
TEST(Explanation, GivesNoEffectsOfManyVariablesInIndependentNoise) {
  for (const size_t size : {20, 21}) {
    const Problem problem = {.objective =
                                 [](Point x, Scenario& scenario) {
                                   double sum = scenario.stream().Normal();
                                   for (const double value : x) {
                                     sum += value * value;
                                   }
                                   return sum;
                                 },
                             .start = std::vector(size, 3.0),
                             .noise = Noise::kIndependent};
    const Explanation explanation = Minimize(problem, {.budget = 2000})
                                        .value()
                                        .explanation.value_or(Explanation());
    size_t steps = 0;
    for (const VariableEffects& effects : explanation.variables) {
      steps += effects.steps.size();
    }
    EXPECT_EQ(steps > 0, size == 20);
  }
}

TEST(Explanation, PricesTheConstraintThatBinds) {
  Problem problem = {.objective =
                         [](Point x, Scenario& scenario) {
                           scenario.SetOutputs({x[0] + x[1]});
                           return -Bowl(x);
                         },
                     .start = {-2, -3},
                     .sense = Sense::kMaximize,
                     .outputs = {"profit", "load"},
                     .constraints = {"load <= -1", "x1 <= 50"}};
  const Explanation explanation =
      Minimize(problem, {.budget = 300})->explanation.value_or(Explanation());
  ASSERT_EQ(explanation.constraints.size(), 2U);
  EXPECT_EQ(explanation.start.estimate, -25);
  EXPECT_EQ(explanation.constraints[0].binds, true);
  EXPECT_NEAR(explanation.constraints[0].shadow_price.estimate, 3, 0.01);
  EXPECT_EQ(explanation.constraints[1].binds, false);

  problem.variables = {{.integer = true}, {.integer = true}};
  problem.constraints = {"x1 + x2 <= -1.5"};
  const ConstraintEffects integer = Minimize(problem, {.budget = 300})
                                        ->explanation.value_or(Explanation())
                                        .constraints.at(0);
  EXPECT_NEAR(integer.relax_by.estimate, 0.5, 1e-9);
  EXPECT_NEAR(integer.step_gain.estimate, 3, 0.01);
}

TEST(Explanation, CoversAnOutputAsSteepAsAQueue) {
  const auto wait = [](Point x) { return std::exp(4 * (2 * x[1] - x[0])); };
  const Problem problem = {
      .objective =
          [&](Point x, Scenario& scenario) {
            scenario.SetOutputs(
                {wait(x) * (1 + 0.2 * scenario.stream().Normal())});
            return std::pow(x[0] - 3, 2) + x[0] - 2 * x[1] +
                   0.2 * scenario.stream().Normal();
          },
      .start = {2, 1},
      .lower = {1, 0},
      .upper = {6, 3},
      .noise = Noise::kIndependent,
      .variables = {{.integer = true}, {}},
      .outputs = {"cost", "wait"},
      .constraints = {"wait <= 1"}};
  constexpr int kRuns = 200;
  int told = 0;
  int missed = 0;
  for (uint64_t seed = 0; seed < kRuns; ++seed) {
    const Result result =
        Minimize(problem, {.budget = 600, .seed = seed}).value();
    const std::vector<Move> steps =
        result.explanation.value_or(Explanation()).variables.at(1).steps;
    if (steps.empty()) continue;
    const double truth =
        wait({{result.x[0], steps.back().value}}) - wait(result.x);
    const auto [low, high] = steps.back().outputs[1].interval;
    told += std::isnan(low) ? 0 : 1;
    missed += truth < low || truth > high ? 1 : 0;
  }
  EXPECT_TRUE(Most(told, kRuns)) << told;
  EXPECT_LT(missed, 0.05 * told + kSigmas * std::sqrt(0.05 * 0.95 * told));
}

std::vector<Move> Steps(const Result& result, size_t variable) {
  return result.explanation.value_or(Explanation())
      .variables.at(variable)
      .steps;
}

// The objective falls towards values of the first variable where calls fail.
TEST(Explanation, SaysThatAStepFailsWhereEveryCallDid) {
  for (const Variable& variable :
       {Variable{.integer = true}, Variable{},
        Variable{.choices = {"a", "b", "c", "d", "e"}}}) {
    // With no noise its calls would crowd the edge, and none be a step away.
    const bool continuous = !variable.integer && variable.choices.empty();
    int failing = 0;
    constexpr int kRuns = 60;
    for (uint64_t seed = 0; seed < kRuns; ++seed) {
      Problem problem = WithNoise(
          [](Point x) { return x[0] > 3.5 ? NAN : Bowl(x.last(1)) - x[0]; },
          seed % 2 == 0 || continuous ? 0.05 : 0, {1, 2});
      problem.lower = {0, -5};
      problem.upper = {8, 5};
      problem.variables = {variable, {}};
      for (const Move& move :
           Steps(Minimize(problem, {.budget = 120, .seed = seed}).value(), 0)) {
        EXPECT_EQ(move.fails, move.value > 3.5) << seed << " " << move.value;
        EXPECT_EQ(move.fails, std::isnan(move.objective.estimate));
        failing += move.fails ? 1 : 0;
      }
    }
    EXPECT_TRUE(Most(failing, kRuns)) << failing;
  }
}

TEST(Explanation, DoesNotBlameAValueForFailuresByChance) {
  Problem problem = {.objective =
                         [](Point x, Scenario& scenario) {
                           Stream& stream = scenario.stream();
                           return stream.Uniform() < 0.1
                                      ? NAN
                                      : Bowl(x) + stream.Normal(0, 0.1);
                         },
                     .start = {3, 3},
                     .noise = Noise::kIndependent,
                     .variables = {{.integer = true}, {}}};
  constexpr int kRuns = 100;
  int told = 0;
  for (uint64_t seed = 0; seed < kRuns; ++seed) {
    const Result result =
        Minimize(problem, {.budget = 300, .seed = seed}).value();
    const std::vector<Move> steps = Steps(result, seed % 2);
    EXPECT_EQ(std::ranges::count(steps, true, &Move::fails), 0) << seed;
    told += steps.size() == 2 ? 1 : 0;
  }
  EXPECT_TRUE(Most(told, kRuns)) << told;
}

TEST(Explanation, LeavesOutAnIntegerThatNoCallHad) {
  Problem problem = WithNoise(
      [](Point x) { return Bowl(x.last(1)) + std::pow(x[0] / 100 - 3, 2); },
      0.1, {100, 2});
  problem.variables = {{.integer = true}, {}};
  int left_out = 0;
  for (uint64_t seed = 0; seed < 10; ++seed) {
    const Result result =
        Minimize(problem, {.budget = 100, .seed = seed}).value();
    const std::vector<Move> steps = Steps(result, 0);
    left_out += 2 - static_cast<int>(steps.size());
    for (const Move& move : steps) {
      bool called = false;
      for (size_t i = 0; i < result.history.size(); ++i) {
        called = called || result.history.x(i)[0] == move.value;
      }
      EXPECT_TRUE(called) << seed;
    }
  }
  EXPECT_GT(left_out, 0);
}

TEST(Explanation, LeavesOutWhatTheCallsCannotTell) {
  const Explanation explanation =
      Minimize(WithNoise(Bowl, 1, std::vector<double>(20)), {.budget = 30})
          ->explanation.value_or(Explanation());
  ASSERT_EQ(explanation.variables.size(), 20U);
  for (const VariableEffects& effects : explanation.variables) {
    EXPECT_TRUE(effects.steps.empty());
  }
}

}  // namespace

}  // namespace stratopt
