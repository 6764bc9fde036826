// Whole runs on objectives with several basins, plateaus or kinks.

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "stratopt/solvers/auto/auto.h"
#include "stratopt/solvers/auto/common/testing.h"

namespace stratopt::internal {
namespace {

using Point = std::span<const double>;
using ::testing::ElementsAre;
using ::testing::IsEmpty;

constexpr AutoOptions kLocal = {.search = SearchScope::kLocal};

// It is least, at 0, at (1, ..., 1).
double Rastrigin(Point x) {
  double sum = Bowl(x);
  for (const double value : x) {
    sum += 10 * (1 - std::cos(2 * std::numbers::pi * value));
  }
  return sum;
}

template <typename Function>
Problem Exact(Function function, const std::vector<double>& start) {
  return Undeclared([=](Point x, Scenario&) { return function(x); }, start);
}

// How many times smaller the default's gap is than a local search's, as a
// logarithm.
Estimate LogGain(const Problem& problem, double (*gap)(Point),
                 Options options) {
  RunningMoments gains;
  for (options.seed = 0; options.seed < 30; ++options.seed) {
    const auto log_gap = [&](const AutoOptions& chosen) {
      return std::log(gap(Minimize(problem, Auto(chosen), options)->x) + 1e-3);
    };
    gains.Add(log_gap(kLocal) - log_gap({}));
  }
  return gains.estimate();
}

void ExpectGain(const Estimate& gain, double factor) {
  EXPECT_GT(gain.mean - kSigmas * gain.standard_error(), std::log(factor));
}

TEST(Boxes, ExploringBeatsALocalSearchOnRuggedBowls) {
  ExpectGain(LogGain(Within(Exact(Rastrigin, {-4, 4, -3}), -6, 5), Rastrigin,
                     {.budget = 600}),
             2);
}

TEST(Boxes, ItExploresInNoiseInBatchesAndUnderConstraints) {
  Stream unseeded(1);
  const auto relative = [&](Point x) {
    return Rastrigin(x) * std::exp(0.1 * unseeded.Normal());
  };
  ExpectGain(LogGain(Within(Exact(relative, {-4, 4}), -6, 5), Rastrigin,
                     {.budget = 600}),
             1.5);
  Problem problem = Within(Exact(Rastrigin, {-4, 4}), -6, 5);
  ExpectGain(LogGain(problem, Rastrigin, {.budget = 600, .batch = 4}), 2);
  problem.constraints = {"x1 + x2 <= 2.5"};
  ExpectGain(LogGain(problem, Rastrigin, {.budget = 600}), 2);
}

TEST(Boxes, ItExploresIntegers) {
  const auto jagged = [](Point x) {
    return Bowl(x) / 50 + 10 * (std::pow(std::sin(0.45 * (x[0] - 1)), 2) +
                                std::pow(std::sin(0.45 * (x[1] - 1)), 2));
  };
  Problem problem = Within(Exact(jagged, {-27, 29}), -40, 30);
  problem.variables = {{.name = "first", .integer = true},
                       {.name = "second", .integer = true}};
  EXPECT_THAT(Minimize(problem, Auto(), {.budget = 1000})->x,
              ElementsAre(1, 1));
}

TEST(Boxes, OnOneBasinExploringCostsLittle) {
  const Estimate gain = LogGain(Within(WithNoise(Bowl, 3, {-4, 4, -3}), -6, 5),
                                Bowl, {.budget = 600});
  EXPECT_GT(gain.mean + kSigmas * gain.standard_error(), -std::log(1.25));
}

double TwoWells(Point x) {
  return std::min(std::pow(x[0] - 2, 2) + 1, std::pow(x[0] - 9, 2));
}

TEST(Scheduler, KeepsToTheStartsBasinIfAskedTo) {
  const Result result = Minimize(Within(Exact(TwoWells, {1}), 0, 10),
                                 Auto(kLocal), {.budget = 1000})
                            .value();
  EXPECT_NEAR(result.x[0], 2, 1e-6);
  EXPECT_EQ(result.termination, Termination::kConverged);
  EXPECT_THAT(result.other_minima, IsEmpty());
}

TEST(Scheduler, ListsTheOtherMinima) {
  const Result result =
      Minimize(Within(Exact(TwoWells, {0.5}), 0, 10), Auto(), {.budget = 1000})
          .value();
  EXPECT_NEAR(result.x[0], 9, 1e-6);
  ASSERT_EQ(result.other_minima.size(), 1);
  EXPECT_NEAR(result.other_minima[0].x[0], 2, 0.2);
  EXPECT_NEAR(result.other_minima[0].estimate, 1, 0.05);
}

TEST(Scheduler, AllowsForBasinsThatItHasNotTried) {
  EXPECT_EQ(Minimize(Within(Exact(Rastrigin, {-4, 4, -3, 2}), -6, 5), Auto(),
                     {.budget = 400})
                ->more_budget,
            MoreBudget::kLikelyToHelp);
}

TEST(Scheduler, NamesAVariableThatHasNoEffect) {
  const auto two_of_three = [](Point x, Scenario& scenario) {
    return Bowl({{x[0] + 0.1 * Normal(scenario), x[2]}});
  };
  // In noise it takes a poll, which not every run has the calls for.
  constexpr int kRuns = 60;
  int named = 0;
  for (uint64_t seed = 0; seed < kRuns; ++seed) {
    const Result result = Minimize(Undeclared(two_of_three, {3, 3, 3}), Auto(),
                                   {.budget = 1000, .seed = seed})
                              .value();
    if (result.flat_variables.empty()) continue;
    EXPECT_THAT(result.flat_variables, ElementsAre("x2"));
    ++named;
  }
  EXPECT_GT(named, 0.1 * kRuns + kSigmas * std::sqrt(0.1 * 0.9 * kRuns));
  const auto exact = [](Point x) { return Bowl({{x[1], x[2]}}); };
  EXPECT_THAT(Minimize(Exact(exact, {3, 3, 3}), Auto(), {.budget = 1000})
                  ->flat_variables,
              ElementsAre("x1"));
  EXPECT_THAT(Minimize(Exact(Bowl, {3, 3, 3}), Auto(), {.budget = 1000})
                  ->flat_variables,
              IsEmpty());
}

TEST(Scheduler, AnIdleConstraintChangesNothing) {
  const Problem free = Within(WithNoise(Rastrigin, 1, {-4, 4}), -6, 5);
  Problem idle = free;
  idle.constraints = {"x1 + x2 <= 1000"};
  EXPECT_EQ(Minimize(idle, Auto(), {.budget = 300})->x,
            Minimize(free, Auto(), {.budget = 300})->x);
}

// Three stocks in series. It is least, at 47.65, at (6.49, 12.02, 22.71).
double Stock(Point x, Stream& stream) {
  std::array<double, 28> demands;
  for (double& demand : demands) demand = stream.Normal(5, 1);
  double cost = 0;
  for (size_t t = 0; t < 25; ++t) {
    const double far = x[2] - demands[t] - demands[t + 1];
    const double middle = std::min(x[1], far) - demands[t + 2];
    const double near = std::min(x[0], middle) - demands[t + 3];
    cost += 2 * far + 2 * middle + 3 * near + 44.12 * std::max(-near, 0.0);
  }
  return cost / 25;
}

double MeanStock(Point x) {
  Stream stream(1);
  double sum = 0;
  for (int i = 0; i < 1000; ++i) sum += Stock(x, stream);
  return sum / 1000;
}

Result SolveStock(int64_t budget, uint64_t seed) {
  Problem problem = Undeclared(
      [](Point x, Scenario& scenario) { return Stock(x, scenario.stream()); },
      {10, 20, 30});
  problem.lower = {0};
  problem.upper = {20, 30, 50};
  return Minimize(problem, Auto(), {.budget = budget, .seed = seed}).value();
}

TEST(Scheduler, MoreCallsSeldomMakeTheAnswerWorse) {
  constexpr int kSeeds = 200;
  int worse = 0;
  for (uint64_t seed = 0; seed < kSeeds; ++seed) {
    worse += MeanStock(SolveStock(100, seed).x) >
                     MeanStock(SolveStock(40, seed).x) + 1
                 ? 1
                 : 0;
  }
  EXPECT_LT(worse, 0.05 * kSeeds + kSigmas * std::sqrt(0.05 * 0.95 * kSeeds));
}

TEST(Scheduler, LeavesAPlateauInOneVariable) {
  constexpr int kSeeds = 200;
  const double least = MeanStock({{6.49, 12.02, 22.71}});
  int close = 0;
  for (uint64_t seed = 0; seed < kSeeds; ++seed) {
    close += MeanStock(SolveStock(1000, seed).x) < 1.005 * least ? 1 : 0;
  }
  EXPECT_TRUE(Most(close, kSeeds)) << close;
}

}  // namespace
}  // namespace stratopt::internal
