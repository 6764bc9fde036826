// Kinds of objective on which an optimizer can give a wrong answer in silence.
// Each is given as an external simulator would be.

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <vector>

#include "stratopt/solvers/auto/auto.h"
#include "stratopt/solvers/auto/common/testing.h"

namespace stratopt::internal {
namespace {

using ::testing::HasSubstr;
using Point = std::span<const double>;
using Function = std::function<double(Point)>;

Problem Exact(const Function& function, const std::vector<double>& start) {
  return Undeclared([=](Point x, Scenario&) { return function(x); }, start);
}

Result Solve(const Problem& problem, int64_t budget, uint64_t seed = 0) {
  return Minimize(problem, Auto(), {.budget = budget, .seed = seed}).value();
}

// Checks that significantly more than `share` of runs have a gap under `limit`.
void ExpectMostlyUnder(const Problem& problem, int64_t budget,
                       const Function& gap, double limit, double share = 0.5,
                       int seeds = 100) {
  int under = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    under += gap(Solve(problem, budget, seed).x) < limit ? 1 : 0;
  }
  EXPECT_GT(under,
            seeds * share + kSigmas * std::sqrt(seeds * share * (1 - share)));
}

double FromThreeFour(Point x) {
  return std::pow(x[0] - 3, 2) + std::pow(x[1] - 4, 2);
}

double Rosenbrock(Point x) {
  return 100 * std::pow(x[1] - x[0] * x[0], 2) + std::pow(1 - x[0], 2);
}

TEST(HardInputs, AStartOnAMaximumOrASaddle) {
  for (const Problem& problem :
       {Exact([](Point x) { return std::pow(x[0] * x[0] - 1, 2); }, {0}),
        Exact([](Point x) { return std::pow(x[0] * x[1] - 1, 2); }, {0, 0}),
        Exact([](Point x) { return 2 + std::cos(x[0]) + std::cos(x[1]); },
              {0, 0})}) {
    for (uint64_t seed = 0; seed < 5; ++seed) {
      EXPECT_LT(Solve(problem, 500, seed).estimate, 1e-10) << seed;
    }
  }
}

TEST(HardInputs, AnIndicatorThatNarrowProbesHardlyEverChange) {
  const auto gap = [](Point x) {
    return 0.2 * (std::pow(x[0] - 0.7, 2) + std::pow(x[1] - 0.3, 2));
  };
  const auto wins = [=](Point x, Scenario& scenario) {
    return scenario.stream().Uniform() < 0.55 - gap(x) ? 1.0 : 0.0;
  };
  Problem problem = Within(Undeclared(wins, {0.3, 0.6}), 0, 1);
  problem.sense = Sense::kMaximize;
  ExpectMostlyUnder(problem, 5000, gap, 0.004);
  for (uint64_t seed = 0; seed < 20; ++seed) {
    EXPECT_EQ(Solve(problem, 5000, seed).termination, Termination::kBudget)
        << seed;
  }
}

TEST(HardInputs, ManyCallsThatFailAtRandom) {
  Stream unseeded(1);
  for (const bool seeded : {true, false}) {
    const auto flaky = [&](Point x, Scenario& scenario) {
      return (seeded ? scenario.stream() : unseeded).Uniform() < 0.3
                 ? NAN
                 : FromThreeFour(x);
    };
    ExpectMostlyUnder(Undeclared(flaky, {0, 0}), 2000, FromThreeFour, 1e-6);
  }
}

TEST(HardInputs, AnOptimumDecadesBelowTheStart) {
  const auto on_a_log_scale = [](Point x, Scenario& scenario) {
    return std::pow(std::log10(x[0]) + 4 + 0.3 * Normal(scenario), 2);
  };
  ExpectMostlyUnder(
      Within(Undeclared(on_a_log_scale, {0.01}), 1e-6, 0.1), 1000,
      [](Point x) { return std::abs(x[0] / 1e-4 - 1); }, 0.25);
}

TEST(HardInputs, AStartOnAPlateau) {
  const auto well = [](Point x) {
    return std::min(1.0, std::pow(x[0] - 8, 2) / 4);
  };
  for (uint64_t seed = 0; seed < 5; ++seed) {
    EXPECT_NEAR(Solve(Within(Exact(well, {2}), 0, 10), 1000, seed).x[0], 8,
                1e-5);
  }
  EXPECT_THAT(Solve(Within(Exact(well, {2}), 0, 5), 1000).message,
              HasSubstr("every call gave the same value"));
}

TEST(HardInputs, FiftyCalls) {
  const auto shifted = [](Point x, Scenario& scenario) {
    return FromThreeFour({{x[0] + Normal(scenario), x[1]}});
  };
  ExpectMostlyUnder(Undeclared(shifted, {0, 0}), 50, FromThreeFour, 0.3, 0.5,
                    /*seeds=*/400);
}

TEST(HardInputs, NoNoise) {
  for (const bool declared : {true, false}) {
    std::multiset<std::vector<double>> points;
    Problem problem = Exact(
        [&](Point x) {
          points.emplace(x.begin(), x.end());
          return Rosenbrock(x);
        },
        {-1.2, 1});
    if (declared) problem.noise = Noise::kInputsOnly;
    const Result result = Solve(problem, 200);
    EXPECT_LT(result.estimate, 1e-6);
    EXPECT_EQ(result.standard_error, 0);
    // Only a repeat can show that there is no noise: one on the same seed, and
    // two on others. An audit of two calls, and of any tie, looks for workers
    // that clash.
    EXPECT_LE(points.size() - std::set(points.begin(), points.end()).size(),
              declared ? 4 : 7);
  }
}

TEST(HardInputs, FailuresThatGrowLikelierDownhill) {
  const auto risky = [](Point x, Scenario& scenario) {
    return x[0] > 100 + 20 * Normal(scenario) ? x[0] : NAN;
  };
  // 5% of calls fail at 132.9, and 0.1% at 162.
  ExpectMostlyUnder(
      Undeclared(risky, {200}), 2000,
      [](Point x) { return x[0] < 132.9 ? HUGE_VAL : x[0]; }, 162);
}

TEST(HardInputs, APointThatMostlyFailsSeldomWinsOnItsFewValues) {
  const auto risky = [](Point x, Scenario& scenario) {
    return x[0] > 100 + 20 * Normal(scenario) ? x[0] : NAN;
  };
  ExpectMostlyUnder(
      Undeclared(risky, {200}), 2000, [](Point x) { return -x[0]; }, -95, 0.95,
      /*seeds=*/2000);
}

TEST(HardInputs, AVariableWithNoEffect) {
  Stream unseeded(1);
  for (const bool seeded : {true, false}) {
    const auto first_only = [&](Point x, Scenario& scenario) {
      return std::pow(
          x[0] - 2 + (seeded ? scenario.stream() : unseeded).Normal(), 2);
    };
    ExpectMostlyUnder(
        Undeclared(first_only, {1, 1}), 2000,
        [](Point x) { return std::abs(x[1] - 1); }, 2.01, 0.5, /*seeds=*/40);
  }
}

TEST(HardInputs, VariablesOfVeryDifferentScales) {
  const auto scaled = [](Point x) {
    return Rosenbrock({{x[0] / 1e4, x[1] * 1e5}});
  };
  EXPECT_LT(Solve(Exact(scaled, {-1.2e4, 1e-5}), 200).estimate, 1e-6);
}

TEST(HardInputs, NoiseThatGrowsWithTheValue) {
  Stream unseeded(1);
  const auto relative = [&](Point x, Scenario&) {
    return Bowl(x) * unseeded.Normal(1, 0.1);
  };
  ExpectMostlyUnder(Undeclared(relative, {100, -50}), 200, Bowl, 1e-6, 0.5,
                    /*seeds=*/40);
}

TEST(HardInputs, ABasinThatIsNarrowBesideTheVariablesSize) {
  const auto well = [](Point x) {
    return 1 - std::exp(-FromThreeFour({{x[0] - 1000, x[1] - 2000}}) / 50);
  };
  ExpectMostlyUnder(WithNoise(well, 0.01, {1000, 2000}), 90, well, 0.01, 0.5,
                    /*seeds=*/40);
}

TEST(HardInputs, NoiseThatTheSeedFixesOnlyAtOnePoint) {
  const auto chaotic = [](Point x, Scenario& scenario) {
    return Bowl(x) + std::sin(1e6 * (x[0] + 3.3 * x[1]) *
                              scenario.stream().Uniform(1, 2));
  };
  ExpectMostlyUnder(Undeclared(chaotic, {6, 6}), 150, Bowl, 0.005, 0.5,
                    /*seeds=*/400);
}

TEST(HardInputs, ACostlyEventThatTheFirstCallsMiss) {
  const auto cost = [](Point x, Scenario& scenario) {
    return x[0] + (scenario.stream().Uniform() < std::exp(-x[0]) / 2 ? 100 : 0);
  };
  // Without the event the best point is 0, where the mean is 50. The start
  // has 6.1.
  const Problem problem = Within(Undeclared(cost, {6}), 0, 20);
  ExpectMostlyUnder(
      problem, 5000, [](Point x) { return x[0] + 50 * std::exp(-x[0]); }, 6.2);
  for (uint64_t seed = 0; seed < 40; ++seed) {
    EXPECT_EQ(Solve(problem, 500, seed).termination, Termination::kBudget)
        << seed;
  }
}

TEST(HardInputs, AValueThatWasOnlyLuck) {
  const auto revenue = [](Point x, Scenario& scenario) {
    return scenario.stream().Uniform() < std::exp(-x[0] / 20) ? -x[0] : 0;
  };
  for (uint64_t seed = 0; seed < 100; ++seed) {
    EXPECT_THAT(
        Solve(Within(Undeclared(revenue, {50}), 0, 200), 500, seed).message,
        testing::Not(HasSubstr("no noise")))
        << seed;
  }
}

TEST(HardInputs, ScenariosThatShareTheirMinimum) {
  const auto scaled = [](Point x, Scenario& scenario) {
    return (2 * x[0] * x[0] + 4 / x[0]) * scenario.stream().Uniform(0.9, 1.1);
  };
  for (uint64_t seed = 0; seed < 20; ++seed) {
    EXPECT_NEAR(
        Solve(Within(Undeclared(scaled, {3}), 0.1, HUGE_VAL), 500, seed).x[0],
        1, 0.01)
        << seed;
  }
}

TEST(HardInputs, HeavyTailsAreNotTakenForConvergence) {
  const auto utility = [](Point x, Scenario& scenario) {
    double gain = 0;
    for (const double holding : x) {
      gain += holding * scenario.stream().Normal(0.1, 0.4);
    }
    return std::exp(-gain);
  };
  for (uint64_t seed = 0; seed < 40; ++seed) {
    EXPECT_EQ(Solve(Undeclared(utility, std::vector(5, 0.0)), 20000, seed)
                  .termination,
              Termination::kBudget)
        << seed;
  }
}

// Every search stops in a pit of its own, and none of them is the deepest.
TEST(HardInputs, SearchesThatNeverAgreeHaveNotConverged) {
  const auto pitted = [](Point x) {
    return 2 + std::sin(3e4 * x[0] * x[0]) * std::sin(7e4 * x[1] * x[0]) +
           std::sin(1e7 * x[1] + 5e6 * x[0] * x[0]) * std::sin(3e7 * x[0]);
  };
  const Result result = Solve(Within(Exact(pitted, {1, 1}), 0.5, 2), 40000);
  EXPECT_TRUE(result.termination == Termination::kBudget ||
              result.estimate < 1e-6)
      << result.estimate << ": " << result.message;
}

TEST(HardInputs, ABetterMinimumElsewhereInTheBox) {
  const auto two_wells = [](Point x) {
    return std::min(std::pow(x[0] - 2, 2) + 1, std::pow(x[0] - 8, 2));
  };
  ExpectMostlyUnder(Within(Exact(two_wells, {1}), 0, 10), 1000, two_wells,
                    1e-10, 0.5, /*seeds=*/40);
}

}  // namespace
}  // namespace stratopt::internal
