#include "stratopt/solvers/evaluation/archive.h"

#include <cmath>
#include <cstdint>
#include <vector>

#include "gtest/gtest.h"

namespace stratopt::internal {
namespace {

class ArchiveTest : public testing::Test {
 protected:
  void Add(double x, int64_t scenario, double value) {
    archive_.Add(Vector{{x}}, scenario, {&value, 1});
  }

  Problem problem_ = {.start = {0}};
  SearchSpace space_{problem_, problem_.start, /*rescale=*/false};
  Goal goal_{problem_, space_};
  Archive archive_{goal_, /*bounded=*/true};
};

TEST_F(ArchiveTest, CountsEachCallOnceByPointAndScenario) {
  Add(1, 7, 10);
  Add(2, 7, 50);
  Add(1, 7, 10);
  Add(1, 8, NAN);
  Add(1, 9, 14);
  EXPECT_EQ(archive_.History(/*key=*/0).points,
            (std::vector<double>{1, 2, 1, 1, 1}));
  const DesignPoint point = archive_.PointAt(Vector{{1}}).value();
  EXPECT_EQ(point.calls, 2);
  EXPECT_EQ(point.means[0], 12);
  EXPECT_EQ(point.variances[0], 8);
  EXPECT_EQ(point.failures, 1);
  const Archive::Entry& entry = *archive_.Find(Vector{{1}});
  EXPECT_EQ(archive_.OnScenario(entry, 9)->means[0], 14);
  EXPECT_FALSE(archive_.OnScenario(entry, 3).has_value());
  EXPECT_EQ(archive_.Find(Vector{{3}}), nullptr);
}

TEST_F(ArchiveTest, ACallThatWorksReplacesOneThatFailedOnItsScenario) {
  Add(1, 7, NAN);
  Add(1, 7, 10);
  const DesignPoint point = archive_.PointAt(Vector{{1}}).value();
  EXPECT_EQ(point.calls, 1);
  EXPECT_EQ(point.failures, 0);
}

TEST_F(ArchiveTest, PutsInOneBlockOnlyCallsThatSharedTheirScenarios) {
  Add(1, 7, 10);
  Add(2, 7, 20);
  Add(1, 8, 30);
  const Design design = archive_.PointsByScenarios();
  ASSERT_EQ(design.size(), 3);
  EXPECT_EQ(design[0].block, design[1].block);
  EXPECT_NE(design[2].block, design[0].block);
  EXPECT_EQ(design[2].means[0], 30);
}

TEST_F(ArchiveTest, PairsTheCallsOfSharedScenariosFirst) {
  Add(1, 5, 1);
  Add(1, 7, 2);
  Add(2, 7, 3);
  const std::vector<Sample> samples = archive_.PairedSamples();
  EXPECT_EQ(samples[0].values, (std::vector<double>{2, 1}));
  EXPECT_EQ(samples[1].values, std::vector<double>{3});
}

TEST(Archive, LetsAGoalReadAllOfAPointsCallsTogether) {
  const Problem problem = {.start = {0},
                           .outputs = {"cost", "served"},
                           .objective_expression = "cost / served"};
  const SearchSpace space(problem, problem.start, /*rescale=*/false);
  const Goal goal(problem, space);
  Archive archive(goal, /*bounded=*/true);
  archive.Add(Vector{{0}}, 1, std::vector{6.0, 1.0});
  archive.Add(Vector{{0}}, 2, std::vector{6.0, 3.0});
  // The mean of the two calls' own ratios is 4.
  EXPECT_DOUBLE_EQ(archive.PointAt(Vector{{0}})->means[0], 3);
}

TEST_F(ArchiveTest, KeepsTheLatestCallsOnceItIsFull) {
  constexpr int64_t kCalls = 300'000;
  for (int64_t i = 0; i < kCalls; ++i) Add(i, i, 2.0 * i);
  const CallHistory history = archive_.History(/*key=*/0);
  EXPECT_GT(history.dropped, 0);
  EXPECT_EQ(history.dropped + archive_.size(), kCalls);
  EXPECT_EQ(archive_.Find(Vector{{0}}), nullptr);
  EXPECT_EQ(archive_.PointAt(Vector{{kCalls - 1.0}})->means[0],
            2 * (kCalls - 1));
}

}  // namespace
}  // namespace stratopt::internal
