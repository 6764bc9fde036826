#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "stratopt/base/testing.h"
#include "stratopt/solvers/auto/auto.h"
#include "stratopt/solvers/evaluate.h"
#include "stratopt/solvers/gdds/gdds.h"
#include "stratopt/solvers/minimize.h"
#include "stratopt/solvers/run_solver.h"
#include "stratopt/solvers/testing.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;
using testing::Contains;
using testing::HasSubstr;

constexpr int kRuns = 30;

// y has mean (x - 1)^2 and deviation x / 2, so its mean is least at 1 and its
// mean plus k deviations at 1 - k / 4.
Problem Risky(const std::string& objective, Noise noise = Noise::kCommon) {
  return {.objective =
              [](Point x, Scenario& scenario) {
                return Bowl(x) + x[0] / 2 * scenario.stream().Normal();
              },
          .start = {2.5},
          .lower = {0},
          .upper = {4},
          .noise = noise,
          .outputs = {"y"},
          .objective_expression = objective};
}

// How many runs end within `reach` of `best`.
int Near(const Problem& problem, double best, double reach, int64_t budget) {
  int near = 0;
  for (uint64_t seed = 0; seed < kRuns; ++seed) {
    const Result result =
        Minimize(problem, {.budget = budget, .seed = seed}).value();
    near += std::abs(result.x[0] - best) < reach ? 1 : 0;
  }
  return near;
}

TEST(Goal, OfRiskIsNotThatOfTheMean) {
  for (const auto& [text, deviations] :
       std::vector<std::pair<std::string, double>>{{"y + 2*std(y)", 2},
                                                   {"cvar(y, 0.9)", 1.755},
                                                   {"quantile(y, 0.9)", 1.2816},
                                                   {"cvar(y, 0.1)", -1.755}}) {
    EXPECT_TRUE(Most(Near(Risky(text), 1 - deviations / 4, 0.2, 600), kRuns))
        << text;
  }
}

TEST(Goal, MayBeMaximisedInIndependentNoise) {
  Problem problem = Risky("cvar(-y, 0.1)", Noise::kIndependent);
  problem.sense = Sense::kMaximize;
  EXPECT_TRUE(Most(Near(problem, 1 - 1.755 / 4, 0.25, 1000), kRuns));
}

TEST(Goal, IsARatioOfMeansThoughACallDividesByZero) {
  // (4 + x^2) / x is least at 2.
  const Problem problem = {
      .objective =
          [](Point x, Scenario& scenario) {
            scenario.SetOutputs(
                {scenario.stream().Uniform() < 0.5 ? 0 : 2 * x[0]});
            return 4 + x[0] * x[0];
          },
      .start = {6},
      .lower = {0.1},
      .outputs = {"cost", "served"},
      .objective_expression = "cost / served"};
  EXPECT_TRUE(Most(Near(problem, 2, 0.3, 500), kRuns));
  const Result result = Minimize(problem, {.budget = 500}).value();
  EXPECT_EQ(result.failed_calls, 0);
  EXPECT_EQ(result.outputs.size(), 2);
  EXPECT_DOUBLE_EQ(result.estimate,
                   result.outputs[0].estimate / result.outputs[1].estimate);
}

TEST(Goal, LimitsAQuantileOfRealsOrOfCounts) {
  for (const bool counts : {false, true}) {
    // Either way, nine calls in ten are within the limit from x = log 10.
    const Problem problem = {
        .objective =
            [=](Point x, Scenario& scenario) {
              const double wait = 5 * scenario.stream().Exponential(1) / x[0];
              return counts ? std::ceil(wait) : wait;
            },
        .start = {8},
        .lower = {0.5},
        .upper = {10},
        .outputs = {"wait"},
        .constraints = {"quantile(wait, 0.9) <= 5"},
        .objective_expression = "x1"};
    int good = 0;
    for (uint64_t seed = 0; seed < 7 * kRuns; ++seed) {
      const double x =
          Minimize(problem, {.budget = 600, .seed = seed}).value().x[0];
      good += x >= std::log(10) && x < 3 ? 1 : 0;
    }
    EXPECT_TRUE(Most(good, 7 * kRuns)) << counts << " " << good;
  }
}

TEST(Goal, ThatIsUndefinedIsNeverSilent) {
  Problem problem = {
      .objective =
          [](Point x, Scenario& scenario) {
            scenario.SetOutputs({std::max(0.0, std::floor(x[0]))});
            return x[0] * x[0];
          },
      .start = {3.5},
      .outputs = {"cost", "served"},
      .objective_expression = "cost / served"};
  const Result result = Minimize(problem, {.budget = 300}).value();
  EXPECT_GE(result.x[0], 1);
  EXPECT_THAT(result.notes, Contains(HasSubstr("divides by 0")));

  const Evaluation evaluation = Evaluate(problem, {{0.5}}).value();
  EXPECT_TRUE(std::isnan(evaluation.estimate));
  EXPECT_THAT(evaluation.notes, Contains(HasSubstr("divides by 0")));
  problem.lower = problem.start = {0.5};
  problem.upper = {0.9};
  EXPECT_EQ(Minimize(problem, {.budget = 100}).value().termination,
            Termination::kFailures);
  problem.objective_expression = "mean(cost / served)";
  EXPECT_THAT(Minimize(problem, {.budget = 100}), FailsWith("divides by 0"));
}

TEST(Goal, HasNoIntervalIfItsDivisorMayBeZero) {
  const Evaluation found =
      Evaluate(Risky("1 / (y - 0.01)"), {{1.1}},
               {.replications = 50, .confidence = 0.999999})
          .value();
  EXPECT_EQ(found.interval.high, HUGE_VAL);
  EXPECT_THAT(found.notes, Contains(HasSubstr("division by 0")));
}

TEST(Goal, InATailThatNoCallMetIsNotExact) {
  for (const char* text :
       {"cvar(max(y - 5, 0), 0.9)", "prob(y > 5)", "std(max(y, 5))"}) {
    const Evaluation found =
        Evaluate(Risky(text), {{1.0}}, {.replications = 100}).value();
    EXPECT_GT(found.standard_error, 0) << text;
    EXPECT_GT(found.interval.high, 0) << text;
  }
  Problem problem = Risky("");
  problem.constraints = {"prob(y > 5) <= 0.001", "prob(y > 5) <= 0.1",
                         "quantile(y, 0.999) <= 9", "cvar(y, 0.9) <= 0.1"};
  const Evaluation found =
      Evaluate(problem, {{1.0}}, {.replications = 100}).value();
  EXPECT_EQ(found.constraints[0].verdict, Compliance::kUnsure);
  EXPECT_EQ(found.constraints[1].verdict, Compliance::kMet);
  EXPECT_EQ(found.constraints[2].verdict, Compliance::kUnsure);
  EXPECT_EQ(found.constraints[3].verdict, Compliance::kBroken);
}

TEST(Goal, SaysBeforeAnyCallThatTheBudgetIsTooSmall) {
  int calls = 0;
  Problem problem = Risky("cvar(y, 0.99)");
  problem.objective = [&](Point, Scenario& scenario) {
    return ++calls + scenario.stream().Normal();
  };
  std::string warning;
  ASSERT_TRUE(Minimize(problem, {.budget = 100,
                                 .on_notice =
                                     [&](const Notice& notice) {
                                       if (calls == 0) warning = notice.text;
                                     }})
                  .ok());
  EXPECT_THAT(warning, HasSubstr("Give it 3000 or more"));
}

TEST(Goal, SuitsThePapersSolversOnlyAsAPlainMean) {
  const Result result =
      Minimize(Risky("2*y + x1^2"), Gdds(), {.budget = 3000}).value();
  EXPECT_DOUBLE_EQ(result.outputs[0].estimate * 2 + result.x[0] * result.x[0],
                   result.estimate);
  EXPECT_THAT(Minimize(Risky("cvar(y, 0.9)"), Gdds(), {.budget = 3000}),
              FailsWith("not a plain mean, such as \"cvar(y, 0.9)\""));
}

TEST(NonlinearConstraint, IsBrokenByNoCall) {
  for (const bool integer : {false, true}) {
    for (const double noise : {0.0, 0.1}) {
      const Problem problem = {.objective =
                                   [=](Point x, Scenario& scenario) {
                                     EXPECT_LE(x[0] * x[1], 32);
                                     return 128 / x[0] + 64 / x[1] +
                                            noise * scenario.stream().Normal();
                                   },
                               .start = {15, 15},
                               .lower = {1},
                               .upper = {20},
                               .variables = {{"w", integer}, {"h", integer}},
                               .constraints = {"w*h <= 32"}};
      const Result result = Minimize(problem, {.budget = 400}).value();
      EXPECT_NEAR(128 / result.x[0] + 64 / result.x[1], 32, 1e-4 + noise)
          << integer << noise;
      EXPECT_EQ(result.constraints[0].verdict, Compliance::kMet);
    }
  }
}

TEST(NonlinearConstraint, MayLeaveAHoleOrNothing) {
  Problem problem = {.objective =
                         [](Point x, Scenario&) {
                           EXPECT_GE(x[0] * x[0] + x[1] * x[1], 8 - 1e-14);
                           return Bowl(x);
                         },
                     .start = {0, 0},
                     .constraints = {"x1^2 + x2^2 >= 8"}};
  EXPECT_NEAR(Minimize(problem, {.budget = 300}).value().estimate, 2, 1e-5);
  problem.constraints = {"x1^2 + x2^2 <= -1"};
  EXPECT_THAT(Minimize(problem, {.budget = 300}),
              FailsWith("no point was found"));
}

TEST(Target, StopsOnceFreshCallsConfirmIt) {
  for (const Solver& solver : {Auto(), Gdds()}) {
    const Result result = Minimize(WithNoise(Bowl, 0.1, {4, -3}), solver,
                                   {.budget = 20000, .target = 2})
                              .value();
    EXPECT_EQ(result.termination, Termination::kTarget);
    EXPECT_LT(result.oracle_calls, 10000);
    EXPECT_LE(result.interval.high, 2);
    EXPECT_GT(result.improvement.estimate, 20);
  }
}

TEST(Target, ThatIsJustOutOfReachIsSeldomConfirmed) {
  int confirmed = 0;
  for (uint64_t seed = 0; seed < 200; ++seed) {
    const Result result =
        Minimize(WithNoise(Bowl, 1, {2}),
                 {.budget = 150, .seed = seed, .target = -0.001})
            .value();
    confirmed += result.termination == Termination::kTarget ? 1 : 0;
  }
  EXPECT_LE(confirmed, 10 + kSigmas * std::sqrt(200 * 0.05 * 0.95));
}

TEST(Target, WaitsForTheConstraints) {
  const Problem problem = {.objective =
                               [](Point x, Scenario& scenario) {
                                 scenario.SetOutputs({x[0]});
                                 return x[0];
                               },
                           .start = {0},
                           .outputs = {"cost", "size"},
                           .constraints = {"size >= 3"}};
  const Result result = Minimize(problem, {.budget = 500, .target = 4}).value();
  EXPECT_EQ(result.termination, Termination::kTarget);
  EXPECT_NEAR(result.x[0], 3.5, 0.5);
}

TEST(Tolerance, StopsEarlyWithLittleLeftToGain) {
  int within = 0;
  for (uint64_t seed = 0; seed < kRuns; ++seed) {
    const Result result =
        Minimize(WithNoise(Bowl, 0.3, {4, -3, 0}),
                 {.budget = 100000, .seed = seed, .tolerance = 0.05})
            .value();
    EXPECT_EQ(result.termination, Termination::kTolerance);
    EXPECT_LT(result.oracle_calls, 5000);
    within += Bowl(result.x) < 0.05 ? 1 : 0;
  }
  EXPECT_TRUE(Most(within, kRuns));
  EXPECT_THAT(
      Minimize(WithNoise(Bowl, 1, {0}), Gdds(), {.budget = 99, .tolerance = 1}),
      FailsWith("cannot take a tolerance"));
}

}  // namespace

}  // namespace stratopt
