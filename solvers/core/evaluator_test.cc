#include "stratopt/solvers/core/evaluator.h"

#include <array>
#include <cmath>
#include <vector>

#include "stratopt/base/testing.h"
#include "stratopt/sampling/marginal.h"

namespace stratopt {
namespace {

using ::testing::ElementsAre;
using Point = std::span<const double>;

struct Fixture {
  explicit Fixture(Problem given, int64_t budget = 100000,
                   Sampler sampler = Sampler::kStratified)
      : problem(std::move(given)),
        space(problem, problem.start, true),
        evaluator(problem, space, {.budget = budget, .sampler = sampler}) {}

  std::array<Sample, 2> Pair() {
    const Scenarios shared = evaluator.NewScenarios();
    return {evaluator.NewSample(Vector::Zero(1), shared),
            evaluator.NewSample(Vector::Ones(1), shared)};
  }

  Problem problem;
  SearchSpace space;
  Evaluator evaluator;
};

Problem Additive(Noise noise) {
  return {.objective =
              [](Point x, Scenario& scenario) {
                return x[0] + scenario.input(1) + scenario.stream().Normal();
              },
          .start = {0},
          .inputs = Independent({Uniform(0, 1), Normal(0, 1)}),
          .noise = noise};
}

TEST(Evaluator, CommonNoiseCancelsHoweverTheSamplesGrew) {
  Fixture run(Additive(Noise::kCommon));
  std::array<Sample, 2> samples = run.Pair();
  ASSERT_TRUE(run.evaluator.Grow(samples[0], 5));
  ASSERT_TRUE(run.evaluator.Grow(samples, 16384));
  EXPECT_NEAR(Difference(samples[1], samples[0]).mean, 1, 1e-12);
  EXPECT_LT(Difference(samples[1], samples[0]).variance, 1e-24);
}

TEST(Evaluator, IndependentNoiseIsNeverShared) {
  Fixture run(Additive(Noise::kIndependent), 2048, Sampler::kIid);
  std::array<Sample, 2> samples = run.Pair();
  ASSERT_TRUE(run.evaluator.Grow(samples, 1024));
  RunningMoments gaps;
  for (int i = 0; i < 1024; ++i) {
    gaps.Add(samples[1].values[i] - samples[0].values[i]);
  }
  EXPECT_NEAR(gaps.variance(), 4, kSigmas * 4 * std::sqrt(2.0 / 1024));
}

TEST(Evaluator, RefusesAWholeBatchThatDoesNotFit) {
  Fixture run(Additive(Noise::kCommon), 15);
  std::array<Sample, 2> samples = run.Pair();
  EXPECT_FALSE(run.evaluator.Grow(samples, 8));
  EXPECT_EQ(run.evaluator.calls(), 0);
  EXPECT_EQ(samples[0].size(), 0);
}

TEST(Evaluator, DetectsWhetherTheSeedIsHonouredAndChargesForIt) {
  Fixture honoured(Additive(Noise::kDetect));
  honoured.evaluator.TryStart();
  EXPECT_TRUE(honoured.evaluator.common_noise());
  EXPECT_EQ(honoured.evaluator.calls(), 2);

  Stream own(0);
  Fixture ignored({.objective = [&](Point, Scenario&) { return own.Normal(); },
                   .start = {0},
                   .noise = Noise::kDetect});
  ignored.evaluator.TryStart();
  EXPECT_FALSE(ignored.evaluator.common_noise());
}

TEST(SearchSpace, DropsFixedVariablesAndRescalesOnlyOutliers) {
  const Problem problem = {.start = {0.1, 7, 1000.1, 2, 1},
                           .lower = {0, 7, 500, 0, -1e30},
                           .upper = {10, 7, 20000, 3, 1e30}};
  const SearchSpace space(problem, problem.start, /*rescale=*/true);
  EXPECT_EQ(space.length(), 10);
  EXPECT_THAT(space.start(), ElementsAre(0.1, 1000.1 / 2048, 2, 8));
  EXPECT_EQ(space.ToProblem(space.start()), problem.start);
}

}  // namespace
}  // namespace stratopt
