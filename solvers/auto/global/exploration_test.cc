// Each way of looking beyond a basin, on its own.

#include <cmath>
#include <numbers>

#include "stratopt/solvers/auto/common/testing.h"
#include "stratopt/solvers/auto/global/convexity.h"
#include "stratopt/solvers/auto/global/line_scan.h"
#include "stratopt/solvers/auto/global/starts.h"
#include "stratopt/solvers/auto/global/trend_search.h"

namespace stratopt::internal {
namespace {

using Point = std::span<const double>;

// A bowl with a dimple at every whole point. The deepest is at (1, ..., 1).
double Rastrigin(Point x, Scenario&) {
  double sum = Bowl(x);
  for (const double value : x) {
    sum += 10 * (1 - std::cos(2 * std::numbers::pi * value));
  }
  return sum;
}

Problem Rugged(size_t size) {
  return Within(Undeclared(Rastrigin, std::vector(size, -3.0)), -5, 5);
}

TEST(RefutesConvexity, OnADimpleButNotOnABowl) {
  const auto refutes = [](const Problem& problem) {
    bool refuted = false;
    WithContext(problem, {.budget = 100}, [&](Context& context) {
      refuted = Finish(context,
                       RefutesConvexity(context, {.point = {Vector::Ones(2)}},
                                        Vector::Constant(2, -4), 0.1));
    });
    return refuted;
  };
  EXPECT_TRUE(refutes(Rugged(2)));
  EXPECT_FALSE(
      refutes(Undeclared([](Point x, Scenario&) { return Bowl(x); }, {0, 0})));
}

TEST(FollowTrend, EndsNearTheBottomOfARuggedBowl) {
  constexpr int kSeeds = 40;
  int near = 0;
  for (uint64_t seed = 0; seed < kSeeds; ++seed) {
    WithContext(
        Rugged(5), {.budget = 1000, .seed = seed}, [&](Context& context) {
          const Start end =
              Finish(context, FollowTrend(context, context.box(),
                                          context.search.space().start(), 400));
          near += (end.x.array() - 1).abs().maxCoeff() < 1.5 ? 1 : 0;
        });
  }
  EXPECT_TRUE(Most(near, kSeeds)) << near;
}

TEST(LineScan, FindsTheDeepestDimpleOfASumOfTerms) {
  WithContext(Rugged(3), {.budget = 1000}, [](Context& context) {
    LineScan scan(context, context.box(), context.oracle.start_points()[0]);
    EXPECT_TRUE(Finish(context, scan.Advance(300)));
    EXPECT_LT((scan.best().array() - 1).abs().maxCoeff(), 0.1);
  });
}

TEST(BestFarApart, SkipsPointsThatHaveABetterNeighbour) {
  WithContext(Rugged(1), {.budget = 100}, [](Context& context) {
    for (const double x : {1.1, 1.0, 0.9, 4.0}) {
      Finish(context, context.oracle.Value(Vector{{x}}));
    }
    std::vector<double> points;
    for (const Start& start :
         BestFarApart(context.oracle, Vector{{10}}, 0.1, 5)) {
      points.push_back(start.x[0]);
    }
    EXPECT_THAT(points, testing::ElementsAre(1, 4, -3));
  });
}

}  // namespace
}  // namespace stratopt::internal
