// Every solver either handles outputs, log scales, constraints and integers, or
// refuses them by name.

#include <cmath>

#include "stratopt/solvers/auto/auto.h"
#include "stratopt/solvers/catalogue.h"
#include "stratopt/solvers/minimize.h"
#include "stratopt/solvers/testing.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;

TEST(EverySolver, MeasuresFurtherOutputsWithoutChangingItsPath) {
  for (const Recipe<Solver>& recipe : SolverCatalogue()) {
    const Problem plain = WithNoise(Bowl, 0.1, {3, 4});
    Problem named = plain;
    named.variables = {{"a"}, {"b"}};
    named.outputs = {"cost", "sum"};
    named.objective = [&](Point x, Scenario& scenario) {
      scenario.SetOutputs({x[0] + x[1] + scenario.stream(1).Normal()});
      return plain.objective(x, scenario);
    };
    const Result result =
        Minimize(named, *recipe.make(), {.budget = 3000}).value();
    EXPECT_EQ(result.x, Minimize(plain, *recipe.make(), {.budget = 3000})->x)
        << recipe.name;
    EXPECT_NEAR(result.outputs[1].estimate, result.x[0] + result.x[1],
                kSigmas * result.outputs[1].standard_error);
  }
}

TEST(Auto, TellsAnObserverItsEstimateOfAConstrainedOutput) {
  const Problem problem = {
      .objective =
          [](Point x, Scenario& scenario) {
            scenario.SetOutputs({x[0] + scenario.stream().Normal()});
            return Bowl(x);
          },
      .start = {-3, 4},
      .outputs = {"cost", "load"},
      .constraints = {"2*load <= 0"}};
  IterationRecord last;
  const Options options = {.budget = 1000,
                           .observer = [&](const IterationRecord& record) {
                             if (!record.is_final) last = record;
                             return Verdict::kContinue;
                           }};
  ASSERT_TRUE(Minimize(problem, Auto(), options).ok());
  EXPECT_EQ(2 * last.outputs[0].estimate, last.constraints[0]);
}

TEST(EverySolver, SearchesALogScaleByFactors) {
  const Problem problem = {
      .objective = [](Point x,
                      Scenario&) { return std::pow(std::log10(x[0]) + 7, 2); },
      .start = {0.1},
      .lower = {1e-10},
      .upper = {1},
      .variables = {{.log = true}}};
  for (const Recipe<Solver>& recipe : SolverCatalogue()) {
    EXPECT_NEAR(
        std::log10(Minimize(problem, *recipe.make(), {.budget = 5000})->x[0]),
        -7, 0.5)
        << recipe.name;
  }
}

TEST(EverySolver, ButAutoRefusesConstraintsAndIntegers) {
  Problem constrained = WithNoise(Bowl, 0.1, {3, 4});
  Problem integer = constrained;
  constrained.constraints = {"x1 >= x2"};
  integer.variables = {{"a"}, {"beds", true}};
  for (const Recipe<Solver>& recipe : SolverCatalogue()) {
    if (recipe.name == "auto") continue;
    EXPECT_THAT(
        Minimize(constrained, *recipe.make(), {.budget = 100}),
        FailsWith(recipe.name +
                  ": it cannot handle constraints such as \"x1 >= x2\""));
    EXPECT_THAT(Minimize(integer, *recipe.make(), {.budget = 100}),
                FailsWith("integer variables such as beds"));
  }
}

TEST(Result, ListsTheAllowedPointsAStepAway) {
  const Problem problem = {
      .objective =
          [](std::span<const double> x, Scenario&) {
            return std::pow(x[0] - 9, 2) + std::pow(x[1] - 2, 2) + x[2];
          },
      .start = {1, 1, 1},
      .lower = {0},
      .upper = {9},
      .variables = {{"a", true},
                    {"b", true},
                    {.name = "c", .choices = {"u", "v", "w"}}},
      .constraints = {"a + b <= 11"}};
  using Row = std::vector<double>;
  EXPECT_THAT(Minimize(problem, {.budget = 300})->Neighbours(),
              testing::ElementsAre(Row{9, 2, 0}, Row{8, 2, 0}, Row{9, 1, 0},
                                   Row{9, 2, 1}, Row{9, 2, 2}));
}

}  // namespace
}  // namespace stratopt
