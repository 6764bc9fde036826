#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <set>
#include <string>
#include <vector>

#include "stratopt/solvers/auto/auto.h"
#include "stratopt/solvers/testing.h"

namespace stratopt::internal {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Pointwise;
using Point = std::span<const double>;
using Values = std::vector<double>;
using Outputs = std::function<Values(Point, Stream&)>;

// As an external simulator is given. Its outputs are f, c1, c2 and so on.
Problem Stated(const Outputs& outputs, const Values& start,
               const std::vector<std::string>& constraints) {
  Problem problem = {
      .objective =
          [=](Point x, Scenario& scenario) {
            Stream stream(scenario.key(), 0, scenario.number());
            const Values values = outputs(x, stream);
            scenario.SetOutputs({values.begin() + 1, values.end()});
            return values[0];
          },
      .start = start,
      .noise = Noise::kDetect,
      .outputs = {"f"},
      .constraints = constraints};
  Stream stream(0);
  for (size_t i = 1; i < outputs(start, stream).size(); ++i) {
    problem.outputs.push_back("c" + std::to_string(i));
  }
  return problem;
}

Problem Within(Problem problem, double lower, double upper,
               size_t integers = 0) {
  problem.lower = {lower};
  problem.upper = {upper};
  problem.variables.resize(problem.start.size());
  for (size_t i = 0; i < integers; ++i) problem.variables[i].integer = true;
  return problem;
}

Result Solve(const Problem& problem, int64_t budget, uint64_t seed = 0) {
  return Minimize(problem, Auto(), {.budget = budget, .seed = seed}).value();
}

double Square(double x) { return x * x; }

TEST(Constrained, ConvergesOnANonlinearConstraintFromOutside) {
  const Result result =
      Solve(Stated(
                [](Point x, Stream&) {
                  return Values{x[0] + x[1], Square(x[0]) + Square(x[1])};
                },
                {3, 4}, {"c1 <= 2"}),
            600);
  EXPECT_THAT(result.x, Pointwise(DoubleNear(1e-4), {-1, -1}));
  EXPECT_LE(Square(result.x[0]) + Square(result.x[1]), 2);
  EXPECT_EQ(result.termination, Termination::kConverged);
  EXPECT_EQ(result.constraints[0].verdict, Compliance::kMet);
  EXPECT_NEAR(result.improvement.estimate, 9, 1e-6);
}

TEST(Constrained, MeetsAnEqualityOnAnOutput) {
  const Result result = Solve(
      Within(
          Stated([](Point x,
                    Stream&) { return Values{x[0] + 4 * x[1], x[0] * x[1]}; },
                 {5, 5}, {"c1 == 4"}),
          0.1, 9),
      200);
  // Along the curve the objective rises by (x1 - 4)^2 / 4, and the equality's
  // own tolerance is worth 4e-6 of that.
  EXPECT_THAT(result.x, Pointwise(DoubleNear(4e-3), {4, 1}));
  EXPECT_EQ(result.constraints[0].verdict, Compliance::kMet);
}

TEST(Constrained, NoCallLeavesTheRegion) {
  for (const size_t integers : {0, 2, 4}) {
    for (const double noise : {0, 1}) {
      const auto outputs = [&](Point x, Stream& stream) {
        return Values{Square(x[0] - 9) + Square(x[1] + 3) + Square(x[2] - 8) -
                      x[3] * (1 + noise * stream.Normal())};
      };
      Problem problem = Within(Stated(outputs, {9, 9, 9, 9},
                                      {"2*x1 + 3*x2 + x3 + x4 == 17",
                                       "x1 - 0.3*x3 <= 2.1", "x4 <= x2 + 4"}),
                               0, 10, integers);
      problem.objective = [&, objective = problem.objective](
                              Point x, Scenario& scenario) {
        EXPECT_NEAR(2 * x[0] + 3 * x[1] + x[2] + x[3], 17, 1e-9);
        EXPECT_LE(std::max(x[0] - 0.3 * x[2] - 2.1, x[3] - x[1] - 4), 1e-9);
        for (size_t i = 0; i < integers; ++i) EXPECT_EQ(x[i], std::round(x[i]));
        return objective(x, scenario);
      };
      const Result result = Solve(problem, 400);
      EXPECT_THAT(result.message, HasSubstr("the start was moved"));
      if (integers == 4 && noise == 0) {
        // At (4, 0, 7, 2) and at (4, 0, 8, 1).
        EXPECT_EQ(result.estimate, 33);
      }
    }
  }
}

// The real minimum is (2.6, 5.3), whose rounding scores 24 against the best's
// 0.36.
TEST(Constrained, SearchesTheLatticeRatherThanRounding) {
  std::multiset<Values> points;
  Problem problem =
      Within(Stated(
                 [&](Point x, Stream&) {
                   points.emplace(x.begin(), x.end());
                   return Values{20 * Square(x[1] - 2 * x[0] - 0.1) +
                                 Square(x[0] - 2.6)};
                 },
                 {20, -7}, {}),
             -50, 50, 2);
  points.clear();
  problem.noise = Noise::kInputsOnly;
  const Result result = Solve(problem, 1000);
  EXPECT_THAT(result.x, ElementsAre(3, 6));
  EXPECT_EQ(result.termination, Termination::kConverged);
  // Only the three audits repeat a call, two each.
  EXPECT_LE(points.size() - std::set(points.begin(), points.end()).size(), 6);
}

TEST(Constrained, MovesAnIntegerThatPaysOnlyOnceTheRestFollow) {
  const Result result =
      Solve(Within(Stated(
                       [](Point x, Stream&) {
                         return Values{1e3 * Square(x[1] - std::sin(x[0])) +
                                       Square(x[0] - 3)};
                       },
                       {7, 0.6}, {}),
                   -10, 10, 1),
            1500);
  EXPECT_THAT(result.x, Pointwise(DoubleNear(1e-4), {3.0, std::sin(3)}));
}

TEST(Constrained, FillsAKnapsack) {
  const Values worths = {10, 24, 15, 29, 20, 11, 25, 16};
  const Values weights = {5, 16, 10, 21, 15, 9, 20, 14};
  const auto outputs = [&](Point x, Stream&) {
    return Values{std::inner_product(x.begin(), x.end(), worths.begin(), 0.0),
                  std::inner_product(x.begin(), x.end(), weights.begin(), 0.0)};
  };
  Problem problem =
      Within(Stated(outputs, Values(8, 1), {"c1 <= 52"}), 0, 1, 8);
  problem.sense = Sense::kMaximize;
  EXPECT_THAT(Solve(problem, 120).x, ElementsAre(1, 1, 1, 1, 0, 0, 0, 0));
}

TEST(Constrained, KeepsALogScaleForAnIntegerAndInALinearConstraint) {
  Problem problem = Within(Stated(
                               [](Point x, Stream&) {
                                 return Values{Square(std::log(x[0] / 70000)) +
                                               Square(std::log(x[1] / 1e-5))};
                               },
                               {2, 0.5}, {"x1 + x2 <= 1e6"}),
                           1e-8, 1e6, 1);
  problem.variables[0].log = problem.variables[1].log = true;
  const Result result = Solve(problem, 200);
  EXPECT_NEAR(result.x[0], 70000, 700);
  EXPECT_NEAR(result.x[1], 1e-5, 1e-7);
}

TEST(Constrained, SaysWhenNothingIsFeasible) {
  for (const double noise : {0.0, 0.1}) {
    const Result result =
        Solve(Stated(
                  [=](Point x, Stream& stream) {
                    return Values{x[0], 1 + Bowl(x) + noise * stream.Normal()};
                  },
                  {4, 4}, {"c1 <= 0"}),
              400);
    EXPECT_EQ(result.termination, Termination::kInfeasible);
    EXPECT_THAT(result.message, HasSubstr("no point was found"));
    EXPECT_LT(Bowl(result.x), 0.05);
  }
}

TEST(Constrained, ABetterObjectiveAtAnInfeasibleStartIsNoReasonToReturnIt) {
  const Result result =
      Solve(Stated(
                [](Point x, Stream& stream) {
                  return Values{x[0] + stream.Normal(), x[0] + stream.Normal()};
                },
                {1}, {"c1 >= 20"}),
            500);
  EXPECT_NEAR(result.x[0], 20, 1);
  EXPECT_LT(result.improvement.estimate, -15);
}

TEST(Constrained, AChanceConstraintIsMetFromEitherPlateau) {
  constexpr int kRuns = 60;
  for (const double start : {2, 300}) {
    const Problem problem = Stated(
        [](Point x, Stream& stream) {
          return Values{x[0] + x[1], stream.Normal(50, 5) < x[0] &&
                                             stream.Normal(50, 5) < x[1]
                                         ? 1.0
                                         : 0.0};
        },
        {start, start}, {"c1 >= 0.81"});
    int good = 0;
    for (int seed = 0; seed < kRuns; ++seed) {
      const Values x = Solve(problem, 1500, seed).x;
      const double chance = std::erfc((50 - x[0]) / std::sqrt(50)) *
                            std::erfc((50 - x[1]) / std::sqrt(50)) / 4;
      // The least is 112.8.
      good += chance >= 0.81 && x[0] + x[1] < 116.5 ? 1 : 0;
    }
    EXPECT_TRUE(Most(good, kRuns)) << start << ": " << good;
  }
}

// The indicator is always 1 at the start, where only the objective shows noise.
TEST(Constrained, FindsAnIndicatorsNoiseBesideANoisyObjective) {
  constexpr int kRuns = 100;
  const Problem problem = Stated(
      [](Point x, Stream& stream) {
        return Values{Square(x[0]) + Square(x[1]) + 10 * stream.Normal(),
                      stream.Normal(10, 2) < x[0] + x[1] ? 1.0 : 0.0};
      },
      {12, 12}, {"c1 >= 0.9"});
  int good = 0;
  for (int seed = 0; seed < kRuns; ++seed) {
    const Values x = Solve(problem, 1000, seed).x;
    // The chance is 0.9 at a sum of 12.563.
    good += x[0] + x[1] >= 12.563 && x[0] + x[1] < 13.5 ? 1 : 0;
  }
  EXPECT_TRUE(Most(good, kRuns)) << good;
}

TEST(Constrained, AnIndicatorWithNoNoiseIsABoundary) {
  const Result result = Solve(
      Stated([](Point x,
                Stream&) { return Values{Bowl(x), x[0] > 2.5 ? 1.0 : 0.0}; },
             {6, 6}, {"c1 >= 1"}),
      500);
  EXPECT_THAT(result.x, Pointwise(DoubleNear(0.1), {2.5, 1.0}));
  EXPECT_EQ(result.constraints[0].verdict, Compliance::kMet);
}

TEST(Constrained, AConstraintWithNoNoiseHoldsExactlyUnderANoisyObjective) {
  const Problem problem = Stated(
      [](Point x, Stream& stream) {
        return Values{x[0] * stream.Normal(1, 1) + x[1],
                      Square(x[0]) + Square(x[1])};
      },
      {0.5, 0.5}, {"c1 <= 2"});
  for (int seed = 0; seed < 20; ++seed) {
    const Result result = Solve(problem, 600, seed);
    EXPECT_EQ(result.constraints[0].verdict, Compliance::kMet) << seed;
    EXPECT_LT(result.x[0] + result.x[1], -1.8) << seed;
  }
}

TEST(Constrained, LooksLongForARareLossAndSaysIfItSawNone) {
  for (const double chance : {0.02, 0.0}) {
    const auto outputs = [=](Point x, Stream& stream) {
      return Values{x[0],
                    stream.Uniform() < chance ? 1000 * std::exp(-x[0]) : 0};
    };
    for (int seed = 0; seed < 10; ++seed) {
      const Result result =
          Solve(Within(Stated(outputs, {1}, {"c1 <= 1"}), 0, 10), 1000, seed);
      // A run misses 300 chances of 2% once in 400.
      EXPECT_EQ(result.message.find("a rare event may") != std::string::npos,
                chance == 0)
          << seed;
    }
  }
}

TEST(Constrained, CopesWithFailedCalls) {
  const Result at_boundary = Solve(
      Stated([](Point x, Stream&) { return Values{x[0] < 2 ? NAN : Bowl(x)}; },
             {6, 6}, {"x2 >= 3"}),
      400);
  EXPECT_THAT(at_boundary.x, Pointwise(DoubleNear(0.02), {2, 3}));
  EXPECT_NE(at_boundary.termination, Termination::kConverged);
  const Problem flaky = Stated(
      [](Point x, Stream& stream) {
        return Values{stream.Uniform() < 0.3 ? NAN : Bowl(x)};
      },
      {6, 6}, {"x2 >= 3"});
  for (int seed = 0; seed < 10; ++seed) {
    EXPECT_THAT(Solve(flaky, 400, seed).x, Pointwise(DoubleNear(0.02), {1, 3}))
        << seed;
  }
}

TEST(Constrained, KeepsToAnyBudgetAndStopsWhenAsked) {
  const Problem problem =
      Within(Stated(
                 [](Point x, Stream& stream) {
                   return Values{Bowl(x) + stream.Normal(),
                                 x[0] * stream.Exponential()};
                 },
                 {6, 6, 6}, {"c1 >= 2", "x2 + x3 >= 5"}),
             0, 9, 1);
  for (int64_t budget = 1; budget < 60; ++budget) {
    EXPECT_LE(Solve(problem, budget).oracle_calls, budget);
  }
  const auto stop = [](const IterationRecord& record) {
    return record.iteration < 3 ? Verdict::kContinue : Verdict::kStop;
  };
  EXPECT_EQ(
      Minimize(problem, Auto(), {.budget = 5000, .observer = stop})->iterations,
      3);
  EXPECT_EQ(Minimize(problem, Auto(), {.budget = 500, .threads = 3})->x,
            Solve(problem, 500).x);
}

TEST(Constrained, MeetsAnExactEqualityWhenTheObjectiveIsNoisy) {
  const Problem circle = Stated(
      [](Point x, Stream& stream) {
        const double shift = stream.Normal();
        return Values{Square(x[0] - 1 - shift) + Square(x[1] - 2 - shift),
                      Square(x[0]) + Square(x[1])};
      },
      {3, 0}, {"c1 == 9"});
  for (uint64_t seed = 0; seed < 10; ++seed) {
    const Result result = Solve(circle, 5000, seed);
    EXPECT_EQ(result.constraints[0].verdict, Compliance::kMet) << seed;
    // A thousand scenarios give the angle a standard error of 0.02 here.
    EXPECT_THAT(result.x, Pointwise(DoubleNear(kSigmas * 0.02), {1.342, 2.683}))
        << seed;
  }
}

TEST(Constrained, SolvesHockAndSchittkowskis71InNoise) {
  const auto cost = [](Point x) {
    return x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2];
  };
  const Problem problem = Within(
      Stated(
          [=](Point x, Stream& stream) {
            return Values{
                cost(x) + stream.Normal(0, 0.1), x[0] * x[1] * x[2] * x[3],
                std::inner_product(x.begin(), x.end(), x.begin(), 0.0)};
          },
          {1, 5, 5, 1}, {"c1 >= 25", "c2 == 40"}),
      1, 5);
  for (uint64_t seed = 0; seed < 5; ++seed) {
    const Result result = Solve(problem, 3000, seed);
    EXPECT_EQ(result.termination, Termination::kBudget) << seed;
    EXPECT_NEAR(cost(result.x), 17.014, 0.001) << seed;
  }
}

TEST(Constrained, MakesAKnightsMoveAlongANonlinearConstraint) {
  const Problem problem =
      Within(Stated(
                 [](Point x, Stream& stream) {
                   return Values{(100 / x[0] + 60 / x[1]) *
                                     std::exp(stream.Normal(0, 0.1)),
                                 x[0] * x[1]};
                 },
                 {1, 1}, {"c1 <= 32"}),
             1, 40, 2);
  for (uint64_t seed = 0; seed < 5; ++seed) {
    EXPECT_THAT(Solve(problem, 2000, seed).x, ElementsAre(8, 4)) << seed;
  }
}

TEST(Constrained, ReachesTheCornerOfAConstraintWithKinks) {
  const Problem problem = Stated(
      [](Point x, Stream&) {
        return Values{std::reduce(x.begin(), x.end()), std::ranges::min(x)};
      },
      Values(10, 0), {"c1 >= -20"});
  EXPECT_NEAR(Solve(problem, 1000).estimate, -200, 0.01);
}

TEST(Constrained, AWarmStartFollowsAnOptimumThatHasMoved) {
  const auto around = [](double first, double second) {
    return [=](Point x, Stream& stream) {
      return Values{
          Square(x[0] - first) + Square(x[1] - second) + stream.Normal(),
          x[0] + x[1]};
    };
  };
  Options options = {.budget = 200};
  const auto recorded = [&](Point x, Stream& stream) {
    const Values values = around(8, 8)(x, stream);
    options.warm_start.push_back({{x.begin(), x.end()}, values});
    return values;
  };
  Solve(Stated(recorded, {1, 1}, {"c1 <= 1000"}), 600);
  EXPECT_THAT(
      Minimize(Stated(around(6, 7), {1, 1}, {"c1 <= 1000"}), Auto(), options)
          ->x,
      Pointwise(DoubleNear(0.5), {6, 7}));
}

TEST(Constrained, HeedsTheOptionsThatTurnPartsOff) {
  const Problem problem = Stated(
      [](Point x, Stream& stream) {
        return Values{Bowl(x) + stream.Normal(0, 0.1),
                      x[0] + stream.Normal(0, 0.1)};
      },
      {9, 9}, {"c1 <= 0"});
  for (const AutoOptions& options :
       std::vector<AutoOptions>{{.line_search = false}, {.anneal = false}}) {
    EXPECT_NE(Minimize(problem, Auto(options), {.budget = 1000})->x,
              Solve(problem, 1000).x);
  }
}

TEST(Constrained, ARegionOfOnePointIsTheAnswer) {
  for (const size_t integers : {0, 2}) {
    EXPECT_THAT(
        Solve(Within(Stated([](Point x, Stream&) { return Values{Bowl(x)}; },
                            {0, 0}, {"x1 + x2 == 5", "x1 - x2 == 1"}),
                     0, 9, integers),
              100)
            .x,
        Pointwise(DoubleNear(1e-9), {3, 2}));
  }
}

}  // namespace
}  // namespace stratopt::internal
