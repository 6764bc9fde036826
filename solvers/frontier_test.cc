#include "stratopt/solvers/frontier.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "stratopt/models/hypervolume.h"
#include "stratopt/sampling/estimate.h"
#include "stratopt/solvers/testing.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;
using testing::ElementsAre;

// The frontier is concave, and has every variable but the first at 0.
double Away(Point x) {
  return std::inner_product(x.begin() + 1, x.end(), x.begin() + 1, 0.0);
}
double Second(Point x) { return 1 - x[0] * x[0] + Away(x); }

Problem Concave(double deviation) {
  return {.objective =
              [=](Point x, Scenario& scenario) {
                scenario.SetOutputs(
                    {scenario.stream().Normal(Second(x), deviation)});
                return scenario.stream().Normal(x[0], deviation);
              },
          .start = {0.5, 0.8},
          .lower = {0, -1},
          .upper = {1},
          .noise = Noise::kIndependent,
          .outputs = {"a", "b"}};
}

TEST(Hypervolume, IsExactInTwoAndThreeObjectives) {
  Eigen::ArrayXXd points(3, 4);
  points << 0, 0.5, 0.6, 2,  //
      0.5, 0, 0.6, -1,       //
      0, 0.5, 0.6, 0;
  EXPECT_DOUBLE_EQ(internal::Hypervolume(points.topRows(2)), 0.75);
  EXPECT_DOUBLE_EQ(internal::Hypervolume(points), 0.625);
  EXPECT_THAT(internal::Nondominated(points),
              testing::UnorderedElementsAre(0, 1, 3));
  EXPECT_THAT(internal::BestSubset(points, 1), ElementsAre(0));
}

TEST(Frontier, SpreadsAlongAConcaveOne) {
  const Frontier found =
      FindFrontier(Concave(0), {{"a", "b"}, 5}, {.budget = 120}).value();
  ASSERT_EQ(found.points.size(), 5U);
  EXPECT_LE(found.run.oracle_calls, 120);
  double last = -0.01;
  for (const FrontierPoint& point : found.points) {
    EXPECT_NEAR(point.x[1], 0, 0.1);
    EXPECT_GT(point.x[0], last);
    EXPECT_LT(point.x[0], last + 0.6);
    EXPECT_EQ(point.objectives[1].estimate, Second(point.x));
    last = point.x[0];
  }
  EXPECT_GT(last, 0.85);
}

// The search's own means would be too low.
TEST(Frontier, IsEstimatedOnFreshCalls) {
  RunningMoments errors;
  for (uint64_t seed = 0; seed < 12; ++seed) {
    const Frontier found =
        FindFrontier(Concave(0.3), {{"a", "b"}}, {.budget = 80, .seed = seed})
            .value();
    for (const FrontierPoint& point : found.points) {
      errors.Add(point.objectives[0].estimate - point.x[0] +
                 point.objectives[1].estimate - Second(point.x));
      size_t calls = 0;
      for (size_t i = 0; i < found.run.history.size(); ++i) {
        calls += std::ranges::equal(found.run.history.x(i), point.x) ? 1 : 0;
      }
      EXPECT_GE(calls, 2U);
    }
  }
  EXPECT_NEAR(errors.mean(), 0, kSigmas * errors.estimate().standard_error());
}

TEST(Frontier, KeepsToConstraintsWithThreeObjectives) {
  Problem problem = Concave(0);
  problem.constraints = {"b <= 0.75", "x1 + x2 <= 1.2"};
  const Frontier found =
      FindFrontier(problem, {{"a", "b", "-x2"}}, {.budget = 120}).value();
  EXPECT_GT(found.points.size(), 3U);
  for (const FrontierPoint& point : found.points) {
    EXPECT_LE(Second(point.x), 0.75);
  }
  for (size_t i = 0; i < found.run.history.size(); ++i) {
    EXPECT_LE(found.run.history.x(i)[0] + found.run.history.x(i)[1],
              1.2 + 1e-12);
  }
}

TEST(Frontier, NamesWhatIsWrong) {
  const auto run = [](const TradeOff& trade_off, int64_t budget = 100) {
    return FindFrontier(Concave(0), trade_off, {.budget = budget});
  };
  EXPECT_THAT(run({{"a"}}), FailsWith("two or three"));
  EXPECT_THAT(run({{"a", "a"}}), FailsWith("listed twice"));
  EXPECT_THAT(run({{"a", "c"}}), FailsWith("\"c\""));
  EXPECT_THAT(run({{"a", "b"}}, 20), FailsWith("too small for 8 points"));
}

TEST(Frontier, IsOnePointIfTheObjectivesDoNotConflict) {
  constexpr int kSeeds = 40;
  const Problem problem = {
      .objective =
          [](std::span<const double> x, Scenario& scenario) {
            scenario.SetOutputs({scenario.stream().Normal(1 / x[1], 0.02)});
            return scenario.stream().Normal(1 / x[0], 0.02);
          },
      .start = {1.5, 1.5},
      .lower = {1},
      .upper = {2},
      .noise = Noise::kIndependent,
      .outputs = {"a", "b"}};
  int right = 0;
  for (uint64_t seed = 0; seed < kSeeds; ++seed) {
    const Frontier found =
        FindFrontier(problem, {{"a", "b"}}, {.budget = 100, .seed = seed})
            .value();
    // There each is within one call's deviation of its best.
    const auto at_corner = [](const FrontierPoint& point) {
      return std::ranges::min(point.x) > 1 / 0.52;
    };
    right += std::ranges::all_of(found.points, at_corner) ? 1 : 0;
  }
  EXPECT_TRUE(Most(right, kSeeds)) << right;
}

TEST(Frontier, RefusesTooManyVariablesAtOnce) {
  const Problem problem = WithNoise(Bowl, 1, std::vector(10000, 0.0));
  EXPECT_THAT(FindFrontier(problem, {{"objective", "x1"}}, {.budget = 100000}),
              FailsWith("500"));
}

TEST(Frontier, GoesOnFromAWarmStart) {
  constexpr int kSeeds = 40;
  Problem problem = Concave(0.02);
  problem.start.resize(6, 0.8);
  problem.lower.resize(6, -1);
  const TradeOff trade_off = {{"a", "b"}, 4};
  const auto distance = [](const Frontier& frontier) {
    RunningMoments away;
    for (const FrontierPoint& point : frontier.points) {
      away.Add(Away(point.x));
    }
    return away.mean();
  };
  const CallHistory history =
      FindFrontier(problem, trade_off, {.budget = 200}).value().run.history;
  Options warm = {.budget = 30};
  for (size_t i = 0; i < history.size(); ++i) {
    warm.warm_start.push_back(
        {{history.x(i).begin(), history.x(i).end()},
         {history.outputs(i).begin(), history.outputs(i).end()}});
  }
  int nearer = 0;
  for (; warm.seed < kSeeds; ++warm.seed) {
    const Frontier found = FindFrontier(problem, trade_off, warm).value();
    EXPECT_LE(found.run.oracle_calls, warm.budget);
    const Frontier cold =
        FindFrontier(problem, trade_off, {.budget = 30, .seed = warm.seed})
            .value();
    nearer += distance(found) < distance(cold) ? 1 : 0;
  }
  EXPECT_TRUE(Most(nearer, kSeeds)) << nearer;
}

}  // namespace

}  // namespace stratopt
