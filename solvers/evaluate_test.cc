#include "stratopt/solvers/evaluate.h"

#include <cmath>
#include <functional>
#include <stdexcept>
#include <string>

#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

using Draw = std::function<double(Stream&)>;

Problem Limited(const Draw& draw, const std::string& constraint) {
  return {.objective =
              [=](std::span<const double> x, Scenario& scenario) {
                scenario.SetOutputs({draw(scenario.stream())});
                return x[0];
              },
          .outputs = {"cost", "y"},
          .constraints = {constraint}};
}

Compliance VerdictOn(const Problem& problem, int64_t calls, uint64_t seed = 0) {
  return Evaluate(problem, {{1}}, {.replications = calls, .seed = seed})
      .value()
      .constraints[0]
      .verdict;
}

TEST(Evaluate, MeasuresEveryOutputAndLeftSide) {
  Problem problem = Limited([](Stream& stream) { return stream.Normal(5, 2); },
                            "2*y - x1 >= cost + 3");
  problem.sense = Sense::kMaximize;
  const Evaluation evaluation =
      Evaluate(problem, {{1}}, {.replications = 10000}).value();
  EXPECT_EQ(evaluation.outputs[0].estimate, 1);
  EXPECT_EQ(evaluation.outputs[1].name, "y");
  EXPECT_NEAR(evaluation.outputs[1].estimate, 5, kSigmas * 0.02);
  EXPECT_NEAR(evaluation.constraints[0].estimate,
              2 * evaluation.outputs[1].estimate - 2, 1e-9);
  EXPECT_NEAR(evaluation.constraints[0].standard_error, 0.04,
              kSigmas * 0.04 / std::sqrt(20000));
  EXPECT_EQ(evaluation.constraints[0].verdict, Compliance::kMet);
}

// A mean that is on its limit is the hardest case for a verdict.
TEST(Verdicts, AreWrongNoMoreOftenThanStated) {
  constexpr int kRuns = 4000;
  const Draw normal = [](Stream& stream) { return stream.Normal(1, 1); };
  const Draw skewed = [](Stream& stream) { return stream.Exponential(); };
  const Draw rare = [](Stream& stream) {
    return stream.Uniform() < 0.03 ? 1.0 : 0.0;
  };
  for (const auto& [problem, calls] :
       {std::pair(Limited(normal, "y <= 1"), 3),
        std::pair(Limited(skewed, "y <= 1"), 30),
        std::pair(Limited(rare, "y <= 0.03"), 20),
        std::pair(Limited(rare, "y <= 0.03"), 200)}) {
    int met = 0;
    int broken = 0;
    for (int seed = 0; seed < kRuns; ++seed) {
      const Compliance verdict = VerdictOn(problem, calls, seed);
      met += verdict == Compliance::kMet ? 1 : 0;
      broken += verdict == Compliance::kBroken ? 1 : 0;
    }
    const double most = 0.05 * kRuns + kSigmas * std::sqrt(0.05 * 0.95 * kRuns);
    EXPECT_LT(met, most) << calls;
    EXPECT_LT(broken, most) << calls;
  }
}

TEST(Verdicts, CallsThatAllAgreeProveAChanceOnlyIfTheyAreMany) {
  Problem problem = Limited([](Stream&) { return 1.0; }, "y >= 0.9");
  // 0.9^28 is just over 5%.
  EXPECT_EQ(VerdictOn(problem, 28), Compliance::kUnsure);
  EXPECT_EQ(VerdictOn(problem, 29), Compliance::kMet);
  problem.noise = Noise::kInputsOnly;
  EXPECT_EQ(VerdictOn(problem, 2), Compliance::kMet);
}

TEST(Verdicts, NoiseCanDisproveAnEqualityButNotProveIt) {
  const Draw normal = [](Stream& stream) { return stream.Normal(); };
  EXPECT_EQ(VerdictOn(Limited(normal, "y == 1"), 100), Compliance::kBroken);
  EXPECT_NE(VerdictOn(Limited(normal, "y == 0"), 100), Compliance::kMet);
  // It takes a stream, so two calls that agree do not show it to be exact.
  Problem sum = Limited([](Stream&) { return 0.1 + 0.2; }, "y == 0.3");
  EXPECT_EQ(VerdictOn(sum, 2), Compliance::kUnsure);
  sum.noise = Noise::kInputsOnly;
  EXPECT_EQ(VerdictOn(sum, 2), Compliance::kMet);
}

TEST(Evaluate, MakesNoCallOutsideTheRegion) {
  Problem problem = Limited(
      [](Stream&) -> double { throw std::logic_error("called"); }, "x1 <= 0.5");
  EXPECT_THAT(Evaluate(problem, {{1}}),
              FailsWith("breaks the constraint \"x1 <= 0.5\""));
  problem.variables = {{.name = "x1", .integer = true}};
  EXPECT_THAT(Evaluate(problem, {{0.25}}), FailsWith("not a whole number"));
}

TEST(Evaluate, FailsACallWhoseOutputsAreMissingOrNotFinite) {
  Problem problem = Limited([](Stream&) { return HUGE_VAL; }, "y <= 1");
  EXPECT_THAT(Evaluate(problem, {{1}}).status().ToString(),
              testing::HasSubstr("the output y is inf"));
  problem.outputs.emplace_back("z");
  EXPECT_THAT(
      Evaluate(problem, {{1}}).status().ToString(),
      testing::HasSubstr(
          "set 1 outputs beside the objective, but the problem names 2"));
}

TEST(Evaluate, StopsAtItsToleranceAndStillCovers) {
  constexpr int kSeeds = 1500;
  constexpr double kTolerance = 0.15;
  const Problem problem = {
      .objective = [](std::span<const double>, Scenario& scenario) {
        return scenario.stream().Exponential(1);
      }};
  int covered = 0;
  for (uint64_t seed = 0; seed < kSeeds; ++seed) {
    const Evaluation found =
        Evaluate(
            problem, {{1}},
            {.replications = 100000, .seed = seed, .tolerance = kTolerance})
            .value();
    ASSERT_LE(found.interval.high - found.estimate, kTolerance);
    ASSERT_LT(found.oracle_calls, 2000);
    covered += found.interval.low <= 1 && 1 <= found.interval.high ? 1 : 0;
  }
  EXPECT_GT(covered, 0.95 * kSeeds - kSigmas * std::sqrt(0.95 * 0.05 * kSeeds));
}

// Looking at the full confidence each time would be wrong in a fifth of the
// runs.
TEST(Evaluate, CallsOnForAVerdictAndSharesItsRiskAmongTheLooks) {
  constexpr int kSeeds = 600;
  const auto normal = [](Stream& stream) { return stream.Normal(); };
  const auto evaluate = [&](const char* constraint, uint64_t seed) {
    return Evaluate(Limited(normal, constraint), {{1}},
                    {.replications = 8000, .seed = seed, .tolerance = 1})
        .value();
  };
  const Evaluation near = evaluate("y <= 0.15", 0);
  EXPECT_EQ(near.constraints[0].verdict, Compliance::kMet);
  EXPECT_LT(near.oracle_calls, 8000);
  int met = 0;
  for (uint64_t seed = 0; seed < kSeeds; ++seed) {
    met +=
        evaluate("y <= -1e-9", seed).constraints[0].verdict == Compliance::kMet
            ? 1
            : 0;
  }
  EXPECT_LT(met, 0.05 * kSeeds + kSigmas * std::sqrt(0.95 * 0.05 * kSeeds));
}

}  // namespace
}  // namespace stratopt
