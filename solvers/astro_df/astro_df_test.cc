#include "stratopt/solvers/astro_df/astro_df.h"

#include <cmath>
#include <map>
#include <set>

#include "stratopt/sampling/marginal.h"
#include "stratopt/solvers/testing.h"

namespace stratopt {
namespace {

TEST(AstroDf, SolvesASeparableQuadraticInOneStep) {
  const auto records =
      Iterations(WithNoise(Bowl, 0, {2, 3}),
                 DiagonalAstroDf({.initial_radius = 5}), {.budget = 100});
  EXPECT_LT(Bowl(records.at(0).x), 1e-20);
  EXPECT_EQ(records.at(0).radius, 5 * 1.5);
}

TEST(AstroDf, PaperPresetFollowsTheListing) {
  AstroDfOptions options = Ha2021Options();
  options.initial_radius = 1;
  const auto slope = [](std::span<const double> x) { return x[0]; };
  const auto records = Iterations(WithNoise(slope, 0, {0, 0}),
                                  DiagonalAstroDf(options), {.budget = 1000});
  // One call tries the start; six points then take lambda_1 = 10 each.
  EXPECT_EQ(records.at(0).oracle_calls, 61);
  EXPECT_EQ(records.at(1).sample_size,
            std::ceil(10 * (1 + std::pow(std::log(2), 1.5))));
  EXPECT_NEAR(records.at(1).x[0], -1 - 1.25, 1e-9);
}

TEST(AstroDf, RuleFourSetsTheSampleSize) {
  AstroDfOptions options = Ha2021Options();
  options.initial_radius = 0.5;
  options.kappa = 0.4;
  const auto records = Iterations(WithNoise(Bowl, 1, {9}),
                                  DiagonalAstroDf(options), {.budget = 6000});
  // lambda sigma^2 / (kappa radius^2)^2 = 1000, with deviation sqrt(2 n).
  EXPECT_NEAR(records.at(0).sample_size, 1000, kSigmas * std::sqrt(2000));
}

TEST(AstroDf, PilotRunsTryThePapersThreeRadii) {
  std::set<double> visited;
  const Problem problem = {.objective =
                               [&](std::span<const double> x, Scenario&) {
                                 visited.insert(x[0]);
                                 return x[0];
                               },
                           .start = {0}};
  ASSERT_TRUE(
      Minimize(problem, DiagonalAstroDf(Ha2021Options()), {.budget = 4000})
          .ok());
  const double ratio = std::pow(0.5, std::log(2));
  for (const double radius : {8 * ratio, 8.0, 8 / ratio}) {
    EXPECT_THAT(visited, testing::Contains(testing::DoubleEq(radius)));
  }
}

// Far probes are so noisy that no pilot run can pay for a step.
Problem NoisierFarOut(std::vector<double>& visited) {
  return {.objective =
              [&](std::span<const double> x, Scenario& scenario) {
                visited.push_back(x[0]);
                return 100 * std::pow(x[0] * scenario.input(0) - 1, 4);
              },
          .start = {0},
          .inputs = Independent({Normal(1, 0.1)})};
}

TEST(AstroDf, ThePapersPilotRunsKeepToOnePercentEach) {
  std::vector<double> visited;
  const Result result =
      Minimize(NoisierFarOut(visited), DiagonalAstroDf(Ha2021Options()),
               {.budget = 20000})
          .value();
  EXPECT_GT(result.iterations, 0);
  const auto first_call_at = [&](double x) {
    return std::ranges::find_if(
               visited, [&](double at) { return std::abs(at - x) < 1e-9; }) -
           visited.begin();
  };
  const double ratio = std::pow(0.5, std::log(2));
  EXPECT_THAT(first_call_at(8) - first_call_at(8 * ratio),
              testing::AllOf(testing::Gt(190), testing::Le(200)));
  EXPECT_THAT(first_call_at(8 / ratio) - first_call_at(8),
              testing::AllOf(testing::Gt(190), testing::Le(200)));
  // The tie goes to the smallest radius, so the others are not tried again.
  EXPECT_LE(std::ranges::count(visited, 8), 200);
}

TEST(AstroDf, OnlyOverrunningPilotRunsAreSkippedOnASmallBudget) {
  for (const bool overrun : {false, true}) {
    AstroDfOptions options = Ha2021Options();
    options.pilot_overrun = overrun;
    const auto records = Iterations(
        WithNoise([](std::span<const double> x) { return x[0]; }, 0, {0}),
        AstroDf(options), {.budget = 500});
    EXPECT_NEAR(records.at(0).x[0],
                overrun ? -8 : -8 * std::pow(0.5, std::log(2)), 1e-6);
  }
}

TEST(AstroDf, APilotRunThatMovesBeatsOneThatCouldMakeNoCall) {
  // The smallest radius wants a quadratic, whose 231 points are too many.
  AstroDfOptions options = Ha2021Options();
  options.model = AstroDfModel::kLinearThenQuadratic;
  const auto records = Iterations(WithNoise(Bowl, 0, std::vector(20, 50.0)),
                                  AstroDf(options), {.budget = 25000});
  EXPECT_LT(records.at(0).oracle_calls, 250);
  EXPECT_GT(records.at(2).radius, 8);
}

TEST(AstroDf, LinPlusQuadTurnsQuadraticAtAHundredthOfTheLargestRadius) {
  const auto first_calls = [](double radius) {
    AstroDfOptions options = Ha2021Options();
    options.model = AstroDfModel::kLinearThenQuadratic;
    options.initial_radius = radius;
    return Iterations(WithNoise(Bowl, 0, {9, 9}), AstroDf(options),
                      {.budget = 500})
        .at(0)
        .oracle_calls;
  };
  // Ten at each point of the design and at the candidate, and one to start.
  EXPECT_EQ(first_calls(1.1), 41);
  EXPECT_EQ(first_calls(0.9), 71);
}

TEST(AstroDf, AWildPointDoesNotEatTheBudget) {
  const Problem problem = {
      .objective =
          [](std::span<const double> x, Scenario& scenario) {
            return Bowl(x) +
                   scenario.stream().Exponential(x[0] < -2 ? 1e6 : 0.01);
          },
      .start = {3},
      .noise = Noise::kIndependent};
  AstroDfOptions options = {.initial_radius = 6, .kappa = 1, .model_share = 1};
  EXPECT_LT(
      Bowl(Minimize(problem, DiagonalAstroDf(options), {.budget = 2000})->x),
      0.1);
  options.drop_wild_points = false;
  EXPECT_EQ(
      Minimize(problem, DiagonalAstroDf(options), {.budget = 2000})->iterations,
      0);
}

TEST(AstroDf, IndependentNoiseDoesNotPassForConvergence) {
  const Problem problem = WithNoise(Bowl, 0.3, {3, 3});
  for (uint64_t seed = 0; seed < 10; ++seed) {
    for (const Solver& solver : {AstroDf(), DiagonalAstroDf()}) {
      EXPECT_EQ(Minimize(problem, solver, {.budget = 20000, .seed = seed})
                    ->termination,
                Termination::kBudget);
    }
  }
  EXPECT_EQ(Minimize(problem, DiagonalAstroDf({.signal = 0}), {.budget = 20000})
                ->termination,
            Termination::kConverged);
}

TEST(AstroDf, StratifyingShrinksTheError) {
  const Problem problem = {
      .objective =
          [](std::span<const double> x, Scenario& scenario) {
            return std::pow(x[0] - scenario.input(0), 2);
          },
      .start = {3},
      .inputs = Independent({Uniform(0, 2)})};
  RunningMoments log_ratios;
  for (uint64_t seed = 0; seed < 30; ++seed) {
    const auto gap = [&](const Solver& solver) {
      return Bowl(Minimize(problem, solver, {.budget = 2000, .seed = seed})->x);
    };
    log_ratios.Add(std::log(gap(DiagonalAstroDf()) / gap(StratifiedAstroDf())));
  }
  EXPECT_GT(log_ratios.mean(),
            kSigmas * log_ratios.estimate().standard_error());
}

Problem Rosenbrock() {
  Problem problem = WithNoise(
      [](std::span<const double> x) {
        return 100 * std::pow(x[1] - x[0] * x[0], 2) + std::pow(1 - x[0], 2);
      },
      0, {-1.2, 1});
  problem.noise = Noise::kInputsOnly;
  return problem;
}

TEST(AstroDf, WithNoNoiseCallsEachPointOnceAndSolvesRosenbrock) {
  const Result result =
      Minimize(Rosenbrock(), AstroDf(), {.budget = 2000}).value();
  EXPECT_EQ(result.termination, Termination::kConverged);
  EXPECT_LT(Bowl(result.x), 1e-10);
  for (const IterationRecord& record : Iterations(
           Rosenbrock(), AstroDf(Shashaani2018Options()), {.budget = 500})) {
    EXPECT_EQ(record.sample_size, 1);
  }
}

TEST(AstroDf, EveryModelAndOptionConverges) {
  for (const AstroDfModel model :
       {AstroDfModel::kDiagonal, AstroDfModel::kLinear,
        AstroDfModel::kQuadratic, AstroDfModel::kLinearThenQuadratic}) {
    for (const bool later_practice : {false, true}) {
      const Solver solver = AstroDf({.model = model,
                                     .accept_best_point = later_practice,
                                     .reuse_points = later_practice});
      EXPECT_LT(Bowl(Minimize(WithNoise(Bowl, 0.001, {3, -2, 4}), solver,
                              {.budget = 10000})
                         ->x),
                0.01);
    }
  }
}

TEST(AstroDf, ReusedPointsSaveCalls) {
  const auto calls_per_iteration = [](const Solver& solver) {
    const IterationRecord last =
        Iterations(Rosenbrock(), solver, {.budget = 200}).back();
    return static_cast<double>(last.oracle_calls) / last.iteration;
  };
  // A new design and a candidate take five calls, or six for a full quadratic.
  EXPECT_GE(calls_per_iteration(DiagonalAstroDf()), 5);
  EXPECT_LT(calls_per_iteration(DiagonalAstroDf({.reuse_points = true})), 5);
  EXPECT_LT(calls_per_iteration(AstroDf()), 6);
}

TEST(AstroDf, ThePolynomialScheduleGrowsWithTheIteration) {
  AstroDfOptions options = Shashaani2018Options();
  options.initial_radius = 1;
  const auto records = Iterations(
      WithNoise([](std::span<const double> x) { return x[0]; }, 0, {0}),
      AstroDf(options), {.budget = 2000});
  EXPECT_EQ(records.at(4).sample_size, std::ceil(10 * std::pow(5, 1.01)));
}

TEST(AstroDf, TheFlooredScheduleHoldsUntilTheLogarithmPassesIt) {
  AstroDfOptions options = Ha2021Options();
  options.initial_radius = 1;
  options.schedule = LambdaSchedule::kFloored;
  const auto records = Iterations(
      WithNoise([](std::span<const double> x) { return x[0]; }, 0, {0}),
      DiagonalAstroDf(options), {.budget = 2000});
  EXPECT_EQ(records.at(1).sample_size, 10);
  EXPECT_EQ(records.at(4).sample_size,
            std::ceil(10 * std::pow(std::log(5), 1.5)));
}

TEST(AstroDf, AFullQuadraticRefusesManyVariablesWithAdvice) {
  EXPECT_THAT(Minimize(WithNoise(Bowl, 0, std::vector(41, 0.0)), AstroDf(),
                       {.budget = 9}),
              FailsWith("Use astro-df-diagonal"));
}

TEST(AstroDf, RefusesBadOptionsByName) {
  const Problem problem = WithNoise(Bowl, 0, {0});
  EXPECT_THAT(Minimize(problem, DiagonalAstroDf({.shrink = 2}), {.budget = 9}),
              FailsWith("shrink: must be above 0 and below 1"));
  EXPECT_THAT(
      Minimize(problem, DiagonalAstroDf({.initial_radius = 2, .max_radius = 1}),
               {.budget = 9}),
      FailsWith("max_radius"));
}

}  // namespace
}  // namespace stratopt
