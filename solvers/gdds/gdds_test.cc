#include "stratopt/solvers/gdds/gdds.h"

#include <cmath>
#include <set>

#include "stratopt/base/command_line.h"
#include "stratopt/solvers/run/definition.h"
#include "stratopt/solvers/testing.h"

namespace stratopt {
namespace {

using ::testing::ElementsAre;

TEST(Gdds, TakesTheBestTrialOnlyIfItGainsEnough) {
  GddsOptions options = HaoOptions();
  const auto records =
      Iterations(WithNoise(Bowl, 0, {2, 4}), Gdds(options), {.budget = 500});
  EXPECT_THAT(records.at(0).x, ElementsAre(2, 3));
  EXPECT_THAT(records.at(1).x, ElementsAre(2, 1));
  EXPECT_EQ(records.at(2).radius, 2);
  options.decrease = 5;
  EXPECT_THAT(
      Iterations(WithNoise(Bowl, 0, {2, 4}), Gdds(options), {.budget = 500})
          .at(0)
          .x,
      ElementsAre(2, 4));
}

TEST(Gdds, FollowsEachSchedule) {
  const auto sixth_size = [](GddsSchedule schedule) {
    GddsOptions options = HaoOptions();
    options.schedule = schedule;
    options.beta = 0.01;
    // At the optimum every poll fails, so the sixth has a step of 1/32.
    return Iterations(WithNoise(Bowl, 0, {1}), Gdds(options), {.budget = 5000})
        .at(5)
        .sample_size;
  };
  EXPECT_EQ(sixth_size(GddsSchedule::kFixed), 5);
  EXPECT_EQ(sixth_size(GddsSchedule::kLinear), 30);
  EXPECT_EQ(
      sixth_size(GddsSchedule::kAdaptive),
      std::ceil(0.01 * (1 + std::pow(std::log(6), 0.1)) * std::log(6) * 1024));
}

TEST(Gdds, DrawsAsManyScenariosAsItsSampleCallsFor) {
  const auto scenarios = [](bool cumulative, bool shared) {
    std::set<int32_t> seeds;
    const Problem problem = {
        .objective =
            [&](std::span<const double> x, Scenario& scenario) {
              seeds.insert(scenario.seed());
              return Bowl(x);
            },
        .start = {1}};
    const Solver solver = Gdds({.schedule = GddsSchedule::kFixed,
                                .sample_size = 5,
                                .cumulative = cumulative,
                                .shared_sample = shared,
                                .keep_values = false});
    EXPECT_EQ(Minimize(problem, solver, {.budget = 61, .estimate_calls = 0})
                  ->iterations,
              4);
    return seeds.size() - 1;
  };
  EXPECT_EQ(scenarios(true, true), 5);
  EXPECT_EQ(scenarios(false, true), 20);
  EXPECT_EQ(scenarios(false, false), 60);
}

// How many scenarios the search draws in 3,000 calls, and its last sample size.
std::pair<size_t, int64_t> Drawn(absl::string_view settings) {
  const Recipe<Solver> recipe = Gdds().definition().recipe();
  EXPECT_TRUE(ApplySettings(settings, {{&recipe.options}}).ok());
  std::set<int32_t> seeds;
  const Problem problem = {
      .objective =
          [&](std::span<const double> x, Scenario& scenario) {
            seeds.insert(scenario.seed());
            return Bowl(x);
          },
      .start = {1}};
  const auto records = Iterations(problem, *recipe.make(),
                                  {.budget = 3000, .estimate_calls = 0});
  return {seeds.size() - 1, records.back().sample_size};
}

TEST(Gdds, ThePapersFixedSampleIsTwoHundredScenariosUnlessToldOtherwise) {
  using testing::Pair;
  EXPECT_THAT(Drawn("preset=paper,schedule=fnsp"), Pair(200, 200));
  EXPECT_THAT(Drawn("sample_size=7,schedule=fnsp,preset=paper"), Pair(7, 7));
  EXPECT_THAT(Drawn("preset=paper,schedule=fnsp,sample_size=7"), Pair(7, 7));
  // Ten polls halve the step to the tolerance.
  EXPECT_THAT(
      Drawn("preset=paper,cumulative=false,sample_size=5,schedule=fnsp"),
      Pair(50, 5));
  EXPECT_THAT(Drawn("preset=paper,schedule=fnsp,schedule=vnsp1"),
              Pair(275, 50));
}

TEST(Gdds, TheFittedReadingRedrawsOnlyWhenItsSampleGrows) {
  // 1e-4 log k / step^2 first passes 10 at k = 9, with a step of 2^-8.
  EXPECT_THAT(Drawn("preset=fitted"), testing::Pair(10 + 15 + 61, 61));
}

TEST(Gdds, OnlyEquationSixLetsTheSampleShrink) {
  for (const bool shrink : {false, true}) {
    GddsOptions options = HaoOptions();
    options.beta = 0.1;
    options.shrink_sample = shrink;
    EXPECT_NE(
        std::ranges::is_sorted(Iterations(WithNoise(Bowl, 1, {3, 3}),
                                          Gdds(options), {.budget = 9000}),
                               {}, &IterationRecord::sample_size),
        shrink);
  }
}

TEST(Gdds, RandomDirectionsFollowARidgeThatStopsTheCoordinates) {
  // From the diagonal, a move of either variable alone is a rise.
  const auto ridge = [](std::span<const double> x) {
    return 2 * std::abs(x[0] - x[1]) + std::abs(x[0] + x[1]);
  };
  const auto end = [&](const char* directions) {
    Recipe<Solver> recipe = Gdds().definition().recipe();
    EXPECT_TRUE(recipe.options.Set("directions", directions).ok());
    EXPECT_EQ(recipe.options.Find("directions")->get(), directions);
    return ridge(
        Minimize(WithNoise(ridge, 0, {1, 1}), *recipe.make(), {.budget = 2000})
            ->x);
  };
  EXPECT_EQ(end("coordinate"), 2);
  EXPECT_LT(end("random"), 1);
  EXPECT_THAT(
      Minimize(WithNoise(Bowl, 0, {1}),
               Gdds({.directions = {{1}, {-1}}, .random_directions = true}),
               {.budget = 100})
          .status()
          .message(),
      testing::HasSubstr("not both"));
}

TEST(Gdds, UsesAndChecksTheGivenDirections) {
  const Problem problem = WithNoise(Bowl, 0, {2, 2});
  const auto solve = [&](std::vector<std::vector<double>> directions) {
    return Minimize(
        problem, Gdds({.initial_step = 1, .directions = std::move(directions)}),
        {.budget = 30});
  };
  EXPECT_THAT(solve({{1, 0}, {0, 1}, {-1, -1}})->x, ElementsAre(1, 1));
  EXPECT_THAT(solve({{1, 0}, {0, 1}, {-1, 0}}), FailsWith("both ways"));
  EXPECT_THAT(solve({{1, 1}, {-1, -1}, {2, 2}}), FailsWith("positively"));
  EXPECT_THAT(solve({{1}}), FailsWith("2 variables"));
}

}  // namespace
}  // namespace stratopt
