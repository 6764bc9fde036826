#include "stratopt/solvers/adadfo/adadfo.h"

#include <cmath>
#include <set>

#include "stratopt/solvers/testing.h"

namespace stratopt {
namespace {

TEST(AdaDfo, AConstantStepIsGradientDescent) {
  const auto records =
      Iterations(WithNoise(Bowl, 0, {3, 5}),
                 AdaDfo({.line_search = false, .step = 0.25}), {.budget = 200});
  EXPECT_THAT(records.at(1).x,
              testing::Pointwise(testing::DoubleNear(1e-9), {1.5, 2.0}));
  // Two calls for each of ten pairs on two axes, and one at the new point.
  EXPECT_EQ(records.at(1).oracle_calls - records.at(0).oracle_calls, 41);
}

TEST(AdaDfo, EveryLineSearchRestartsFromTheFirstStep) {
  // The slope falls from 100 to 1 at zero, where a full step works again.
  const auto kinked = [](std::span<const double> x) {
    return x[0] > 0 ? 100 * x[0] : x[0] < -20 ? 1e9 : x[0];
  };
  AdaDfoOptions options = LiangOptions();
  options.perturbation_scale = 0.01;
  const auto records =
      Iterations(WithNoise(kinked, 0, {10}), AdaDfo(options), {.budget = 200});
  EXPECT_NEAR(records.at(0).x[0], 10 - 25, 1e-6);
  EXPECT_NEAR(records.at(1).x[0], 10 - 25 - 1, 1e-6);
}

TEST(AdaDfo, TheNormConditionGrowsTheBatchOnlyNearTheOptimum) {
  const auto records = Iterations(
      WithNoise(Bowl, 1, {100}),
      AdaDfo({.line_search = false, .step = 0.25, .perturbation_scale = 1}),
      {.budget = 20000});
  EXPECT_EQ(records.at(2).sample_size, 10);
  EXPECT_GT(
      std::ranges::max(records, {}, &IterationRecord::sample_size).sample_size,
      100);
  for (const IterationRecord& record : records) {
    EXPECT_EQ(record.sample_size % 5, 0);
  }
}

TEST(AdaDfo, ThePaperGivesEveryCallItsOwnScenario) {
  for (const bool paper : {false, true}) {
    std::set<int32_t> seeds;
    const Problem problem = {
        .objective =
            [&](std::span<const double> x, Scenario& scenario) {
              seeds.insert(scenario.seed());
              return Bowl(x) + scenario.stream().Normal();
            },
        .start = {3, 5}};
    const Result result =
        Minimize(problem, AdaDfo(paper ? LiangOptions() : AdaDfoOptions()),
                 {.budget = 500, .estimate_calls = 0})
            .value();
    EXPECT_EQ(std::ssize(seeds) == result.oracle_calls, paper);
  }
}

TEST(AdaDfo, ThePaperDoesNotLimitResiduals) {
  const auto error = [](AdaDfoOptions options) {
    options.line_search = false;
    const auto wave = [](std::span<const double> x) { return std::sin(x[0]); };
    return std::abs(
        Iterations(WithNoise(wave, 1e-14, {0}), AdaDfo(options), {.budget = 99})
            .at(0)
            .x[0] +
        1);
  };
  AdaDfoOptions limited = LiangOptions();
  limited.limit_residuals = true;
  EXPECT_GT(error(LiangOptions()), 10 * error(limited));
}

TEST(AdaDfo, ResamplingConvergesToo) {
  EXPECT_LT(Bowl(Minimize(WithNoise(Bowl, 0.01, {3, 5}),
                          AdaDfo({.resamples = 100}), {.budget = 3000})
                     ->x),
            0.01);
}

TEST(AdaDfo, RefusesOptionsThatClash) {
  const Problem problem = WithNoise(Bowl, 0, {0});
  EXPECT_THAT(Minimize(problem, AdaDfo({.line_search = false}), {.budget = 9}),
              FailsWith("needs a step"));
  EXPECT_THAT(Minimize(problem, AdaDfo({.initial_pairs = 5}), {.budget = 9}),
              FailsWith("initial_pairs"));
}

}  // namespace
}  // namespace stratopt
