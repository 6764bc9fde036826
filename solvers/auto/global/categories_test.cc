#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "stratopt/solvers/gdds/gdds.h"
#include "stratopt/solvers/minimize.h"
#include "stratopt/solvers/run_solver.h"
#include "stratopt/solvers/testing.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;

// At the start the third is the worst, though it can be made the best.
double Cost(const std::string& rule, double level) {
  if (rule == "fifo") return 1 + std::pow(level - 2, 2) / 5;
  if (rule == "lifo") return 2 + std::pow(level - 3, 2) / 5;
  return std::pow(level - 8, 2) / 5;
}

Problem Rules(const std::vector<std::string>& rules, double deviation) {
  Problem problem = {
      .objective =
          [=](Point x, Scenario& scenario) {
            EXPECT_EQ(x[0], std::round(x[0]));
            return Cost(rules.at(std::lround(x[0])), x[1]) +
                   scenario.stream().Normal(0, deviation);
          },
      .start = {static_cast<double>(std::ranges::find(rules, "fifo") -
                                    rules.begin()),
                2},
      .noise = Noise::kIndependent};
  problem.lower = {0};
  problem.upper = {10};
  problem.variables = {{.name = "rule", .choices = rules}, {"level"}};
  return problem;
}

TEST(Categories, AreEachJudgedAtTheirOwnBest) {
  constexpr int kRuns = 30;
  int right = 0;
  for (uint64_t seed = 0; seed < kRuns; ++seed) {
    const Result result = Minimize(Rules({"fifo", "lifo", "short"}, 0.3),
                                   {.budget = 100, .seed = seed})
                              .value();
    right += result.x[0] == 2 && Cost("short", result.x[1]) < 0.3 ? 1 : 0;
  }
  EXPECT_TRUE(Most(right, kRuns));
}

TEST(Categories, HaveNoOrder) {
  const std::vector<std::string> one = {"fifo", "lifo", "short"};
  const std::vector<std::string> other = {"short", "fifo", "lifo"};
  EXPECT_EQ(Minimize(Rules(one, 0.3), {.budget = 120})->history.values,
            Minimize(Rules(other, 0.3), {.budget = 120})->history.values);
}

TEST(Categories, ConvergeWithNoNoiseAndOnAStep) {
  Problem problem = Rules({"fifo", "lifo", "short"}, 0);
  problem.variables[1].step = 0.75;
  const Result result = Minimize(problem, {.budget = 300}).value();
  EXPECT_THAT(result.x, testing::ElementsAre(2, 8.25));
  EXPECT_EQ(result.termination, Termination::kConverged);
}

TEST(Categories, GiveWayToAConstraint) {
  Problem problem = Rules({"fifo", "lifo", "short"}, 0);
  problem.objective = [cost = problem.objective](Point x, Scenario& scenario) {
    scenario.SetOutputs({x[1]});
    return cost(x, scenario);
  };
  problem.outputs = {"cost", "stock"};
  problem.constraints = {"stock <= 4"};
  const Result result = Minimize(problem, {.budget = 300}).value();
  EXPECT_EQ(result.x[0], 0);
  EXPECT_NEAR(result.x[1], 2, 1e-3);
}

TEST(Categories, AreChecked) {
  const auto run = [](const Problem& problem) {
    return Minimize(problem, {.budget = 100});
  };
  EXPECT_THAT(run(Rules({"fifo", "lifo", "fifo"}, 0)), FailsWith("twice"));
  EXPECT_THAT(run(Rules({"fifo", ""}, 0)), FailsWith("empty"));
  Problem problem = Rules({"fifo", "lifo"}, 0);
  EXPECT_THAT(Minimize(problem, Gdds(), {.budget = 100}), FailsWith("gdds"));
  problem.constraints = {"rule + level <= 3"};
  EXPECT_THAT(run(problem), FailsWith("categor"));
}

TEST(Categories, AWarmStartDoesNotKeepThemFromBeingRanked) {
  const Problem problem = {
      .objective = [](std::span<const double> x,
                      Scenario&) { return std::abs(x[0] - 3); },
      .start = {0},
      .variables = {{.choices = {"a", "b", "c", "d", "e"}}}};
  EXPECT_EQ(
      Minimize(problem, {.budget = 100, .warm_start = {{{0}, {3}}}})->x[0], 3);
}

TEST(Categories, TooManyToListAreNotListedWhenTheRunIsCutShort) {
  std::atomic<bool> cancel = false;
  int calls = 0;
  const Problem problem = {
      .objective =
          [&](std::span<const double> x, Scenario& scenario) {
            cancel = ++calls > 20;
            return Bowl(x) + scenario.stream().Normal();
          },
      .start = std::vector(20, 0.0),
      .variables =
          std::vector<Variable>(20, {.choices = {"a", "b", "c", "d"}})};
  EXPECT_EQ(Minimize(problem, {.budget = 5000, .cancel = &cancel})->termination,
            Termination::kCancelled);
}

}  // namespace

}  // namespace stratopt
