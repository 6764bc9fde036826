// Calls that fail, or leave something undefined, must not decide the answer.

#include <cmath>
#include <cstdint>
#include <random>
#include <span>
#include <vector>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "stratopt/solvers/evaluate.h"
#include "stratopt/solvers/frontier.h"
#include "stratopt/solvers/minimize.h"
#include "stratopt/solvers/select.h"
#include "stratopt/solvers/testing.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;
using Candidates = std::vector<std::vector<double>>;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr int kRuns = 40;

// In how many of kRuns runs the result is right.
template <typename Right>
int CountRight(const Problem& problem, int64_t budget, Right right) {
  int count = 0;
  for (uint64_t seed = 0; seed < kRuns; ++seed) {
    const Result result =
        Minimize(problem, {.budget = budget, .seed = seed, .explain = false})
            .value();
    count += right(result) ? 1 : 0;
  }
  return count;
}

// The wait is exponential with mean 20 / s, and a call fails if it is over 8.
// So e^(-0.4 s) of them fail, which is a twentieth at this s.
constexpr double kLeastSafe = 7.4893;

Problem Crashing() {
  return {.objective =
              [](Point x, Scenario& scenario) {
                const double wait = 20 / x[0] * scenario.stream().Exponential();
                scenario.SetOutputs({wait});
                return wait > 8 ? NAN : x[0];
              },
          .start = {10},
          .lower = {1},
          .upper = {20},
          .noise = Noise::kDetect,
          .outputs = {"cost", "wait"},
          .constraints = {"wait <= 4"}};
}

TEST(MissingOutputs, OneThatNothingUsesCostsNoCall) {
  const Problem problem = {.objective =
                               [](Point, Scenario& scenario) {
                                 const bool idle = scenario.number() % 2 == 0;
                                 scenario.SetOutputs({idle ? NAN : 3});
                                 return idle ? 0 : 10;
                               },
                           .outputs = {"cost", "wait"}};
  const Evaluation all =
      Evaluate(problem, {{0}}, {.replications = 100}).value();
  EXPECT_DOUBLE_EQ(all.estimate, 5);
  EXPECT_EQ(all.failed_calls, 0);
  EXPECT_EQ(all.outputs[1].estimate, 3);
  EXPECT_EQ(all.outputs[1].missing, 50);
}

TEST(MissingOutputs, TheFirstMayBeOneOfThem) {
  const Problem problem = {.objective =
                               [](Point x, Scenario& scenario) {
                                 scenario.SetOutputs({x[0], x[0] + x[1]});
                                 return NAN;
                               },
                           .start = {0, 0},
                           .observed = {NAN, 2, 5}};
  const Result fit = Minimize(problem, {.budget = 100}).value();
  EXPECT_EQ(fit.failed_calls, 0);
  EXPECT_NEAR(fit.x[0], 2, 1e-6);
  EXPECT_NEAR(fit.x[1], 3, 1e-6);
}

TEST(Failures, TheAnswerKeepsToTheShareThatIsAllowed) {
  int false_claims = 0;
  EXPECT_TRUE(Most(CountRight(Crashing(), 400,
                              [&](const Result& result) {
                                false_claims += result.x[0] < kLeastSafe / 2 &&
                                                result.constraints[0].verdict ==
                                                    Compliance::kMet;
                                return result.x[0] > kLeastSafe &&
                                       result.x[0] < 2 * kLeastSafe;
                              }),
                   kRuns));
  EXPECT_EQ(false_claims, 0);
}

TEST(Failures, ALimitIsNotMetByTheCallsThatSurvive) {
  Problem problem = Crashing();
  const Evaluation fragile = Evaluate(problem, {{3}}, {}).value();
  EXPECT_EQ(fragile.constraints[0].verdict, Compliance::kUnsure);
  EXPECT_EQ(fragile.failure_share.verdict, Compliance::kBroken);
  EXPECT_NEAR(fragile.failure_share.estimate, std::exp(-1.2),
              kSigmas * fragile.failure_share.standard_error);
  problem.failure_share = 0.45;
  EXPECT_EQ(Evaluate(problem, {{3}}, {})->constraints[0].verdict,
            Compliance::kMet);
}

TEST(Failures, AnAccidentCostsOnlyItsCall) {
  int64_t calls = 0;
  const auto problem = [&](int64_t period) {
    return Problem{.objective =
                       [&, period](Point x, Scenario& scenario) {
                         return ++calls % period == 0
                                    ? NAN
                                    : Bowl(x) + scenario.stream().Normal();
                       },
                   .start = {4, -2}};
  };
  const Result result = Minimize(problem(5), {.budget = 300}).value();
  EXPECT_EQ(result.oracle_calls, calls);
  EXPECT_EQ(result.failed_calls, calls / 5);
  EXPECT_EQ(result.failure_share.estimate, 0);
  EXPECT_NE(result.termination, Termination::kFailures);
  // Common noise that only adds leaves the optimum exact.
  EXPECT_LT(Bowl(result.x), 1e-8);
}

TEST(Failures, WhereAllPointsFailAlikeItStillSearchesAndSaysSo) {
  const Problem problem = {.objective =
                               [](Point x, Scenario& scenario) {
                                 return scenario.stream(1).Uniform() < 0.3
                                            ? NAN
                                            : Bowl(x) +
                                                  scenario.stream().Normal();
                               },
                           .start = {4, -2}};
  EXPECT_TRUE(Most(CountRight(problem, 800,
                              [](const Result& result) {
                                return Bowl(result.x) < 0.1 &&
                                       result.termination ==
                                           Termination::kFailures;
                              }),
                   kRuns));
}

TEST(Failures, SelectPrefersTheSoundCandidate) {
  std::mt19937_64 own(1);
  for (const bool seeded : {true, false}) {
    const Problem problem = {
        .objective =
            [&](Point x, Scenario& scenario) {
              const double cost =
                  x[0] + 10 * (seeded ? scenario.stream().Exponential()
                                      : std::exponential_distribution()(own));
              return x[0] == 1 && cost > 12 ? NAN : cost;
            },
        .noise = Noise::kDetect};
    const Selection found =
        Select(problem, Candidates{{0}, {1}}, {.budget = 400}).value();
    EXPECT_THAT(found.contenders, ElementsAre(0));
    EXPECT_EQ(found.candidates[0].failed_calls, 0);
    EXPECT_GT(found.candidates[1].failed_calls, 0);
    EXPECT_EQ(found.candidates[1].verdict, Compliance::kBroken);
  }
}

// A real number, a count and a category, of which 1, as many as there are, and
// the first are best.
Problem Ratio(double (*served)(Point x)) {
  return {.objective =
              [=](Point x, Scenario& scenario) {
                scenario.SetOutputs(
                    {served(x) * scenario.stream().Normal(1, 0.02)});
                return scenario.stream().Normal(10, 0.3) + Bowl(x.first(1)) +
                       2 * x[2];
              },
          .start = {0, 2, 2},
          .lower = {-3, 0, 0},
          .upper = {3, 6, 2},
          .noise = Noise::kDetect,
          .variables = {{}, {.integer = true}, {.choices = {"a", "b", "c"}}},
          .outputs = {"cost", "served"},
          .objective_expression = "cost / served"};
}

TEST(Undefined, ACategoryThatServesNobodyLoses) {
  Problem problem = Ratio([](Point x) { return x[2] == 1 ? 0 : 1 + x[1]; });
  EXPECT_EQ(CountRight(problem, 200,
                       [](const Result& result) { return result.x[2] != 1; }),
            kRuns);
  const Selection found =
      Select(problem, Candidates{{1, 6, 1}, {1, 6, 0}, {1, 2, 0}},
             {.budget = 200})
          .value();
  EXPECT_THAT(found.contenders, ElementsAre(1));
  problem.objective_expression.clear();
  const Frontier frontier =
      FindFrontier(problem, {{"cost / served", "cost"}}, {.budget = 300})
          .value();
  for (const FrontierPoint& point : frontier.points) EXPECT_NE(point.x[2], 1);
}

TEST(Undefined, TheAnswerIsNeverAValueThatAlwaysFails) {
  const Problem problem =
      Ratio([](Point x) { return x[1] == 6 ? NAN : 1 + x[1]; });
  int best = 0;
  EXPECT_EQ(CountRight(problem, 300,
                       [&](const Result& result) {
                         best += result.x[1] == 5 ? 1 : 0;
                         return result.x[1] < 6;
                       }),
            kRuns);
  EXPECT_TRUE(Most(best, kRuns));
}

TEST(Undefined, NoCandidateWithAValueIsNoResult) {
  const Selection found =
      Select(Ratio([](Point) { return 0.0; }), Candidates{{1, 6, 1}, {1, 6, 0}},
             {.budget = 50})
          .value();
  EXPECT_EQ(found.termination, Termination::kFailures);
  EXPECT_THAT(found.message, HasSubstr("undefined"));
}

TEST(Failures, EachCategoryIsTriedBeforeItGivesUp) {
  for (int works = 0; works < 7; ++works) {
    const Problem problem = {
        .objective =
            [=](Point x, Scenario&) {
              return x[1] == works ? Bowl(x.first(1)) : NAN;
            },
        .start = {0, 0},
        .lower = {-3},
        .upper = {3},
        .variables = {{}, {.choices = {"a", "b", "c", "d", "e", "f", "g"}}}};
    const Result result = Minimize(problem, {.budget = 200}).value();
    EXPECT_EQ(result.x[1], works);
    EXPECT_NEAR(result.x[0], 1, 1e-4);
  }
}

}  // namespace
}  // namespace stratopt
