#include <cmath>

#include "stratopt/solvers/baselines/nelder_mead.h"
#include "stratopt/solvers/baselines/random_search.h"
#include "stratopt/solvers/baselines/stochastic_approximation.h"
#include "stratopt/solvers/baselines/stomads.h"
#include "stratopt/solvers/testing.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;

TEST(KieferWolfowitz, OscillatesBetweenTheBoundsOfAQuartic) {
  Problem problem =
      WithNoise([](Point x) { return std::pow(x[0], 4); }, 0, {30});
  problem.lower = {-50};
  problem.upper = {50};
  const auto records =
      Iterations(problem, KieferWolfowitz(LiangKwOptions()), {.budget = 12000});
  // The step 4 * 50^3 / k crosses the interval until k nears 5000.
  for (int k = 1; k < 4900; ++k) {
    ASSERT_EQ(records.at(k).x[0], k % 2 == 1 ? -50 : 50);
  }
  EXPECT_LT(std::abs(records.back().x[0]), 2);
}

TEST(Spsa, ItsStepsAverageToTheGradient) {
  constexpr int kSteps = 2000;
  const Solver solver = Spsa({.gain = 1, .gain_decay = 0, .perturbation = 1});
  const auto records =
      Iterations(WithNoise([](Point x) { return 3 * x[0] - x[1]; }, 0, {0, 0}),
                 solver, {.budget = 5000});
  // Each axis's estimate is off by plus or minus the other's slope.
  EXPECT_NEAR(records.at(kSteps).x[0] / kSteps, -3,
              kSigmas * 1 / std::sqrt(kSteps));
  EXPECT_NEAR(records.at(kSteps).x[1] / kSteps, 1,
              kSigmas * 3 / std::sqrt(kSteps));
}

TEST(Spsa, ThePapersGainIsNotScaledByTheGradient) {
  for (const double slope : {1, 1000}) {
    const auto records =
        Iterations(WithNoise([=](Point x) { return slope * x[0]; }, 0, {0}),
                   Spsa(LiangSpsaOptions()), {.budget = 20});
    EXPECT_NEAR(records.at(1).x[0], -slope * std::pow(51, -0.602), 1e-9);
  }
}

TEST(NelderMead, SolvesRosenbrockWithoutNoise) {
  Problem problem = WithNoise(
      [](Point x) {
        return 100 * std::pow(x[1] - x[0] * x[0], 2) + std::pow(1 - x[0], 2);
      },
      0, {-1.2, 1});
  problem.noise = Noise::kInputsOnly;
  const Result result =
      Minimize(problem, NelderMead(), {.budget = 1000}).value();
  EXPECT_EQ(result.termination, Termination::kConverged);
  EXPECT_LT(Bowl(result.x), 1e-12);
}

TEST(RandomSearch, ItsGlobalDrawsFindAFarBasin) {
  Problem problem =
      WithNoise([](Point x) { return x[0] > 0.9 ? -1 : x[0]; }, 0, {0});
  problem.lower = {0};
  problem.upper = {1};
  EXPECT_EQ(Minimize(problem, RandomSearch(PureRandomSearchOptions()),
                     {.budget = 1000})
                ->estimate,
            -1);
}

TEST(StoMads, MovesOnItsMeshAndFollowsARidgeThatStopsCoordinateSearch) {
  const Problem problem = WithNoise(
      [](Point x) { return std::max(std::abs(x[0]), std::abs(x[1])); }, 0,
      {1.25, 1.25});
  const auto records =
      Iterations(problem, StoMads(AudetOptions()), {.budget = 4000});
  for (const IterationRecord& record : records) {
    EXPECT_EQ(std::fmod(std::log2(record.radius), 2), 0);
    EXPECT_EQ(std::fmod(record.x[0], 0x1p-54), 0);
  }
  EXPECT_LT(records.back().estimate, 0.01);
}

}  // namespace
}  // namespace stratopt
