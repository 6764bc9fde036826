#include "stratopt/solvers/auto/common/archive.h"

#include <array>
#include <cmath>

#include "stratopt/solvers/auto/common/testing.h"

namespace stratopt::internal {
namespace {

void WithGoal(const std::function<void(const Goal&)>& body) {
  WithContext(WithNoise(Bowl, 1, {0}), {.budget = 10},
              [&](Context& context) { body(context.oracle.goal()); });
}

const Archive::Entry& Add(Archive& archive, double x, int64_t scenario,
                          double value) {
  return archive.Add(Vector{{x}}, std::array{scenario},
                     Eigen::ArrayXXd::Constant(1, 1, value));
}

TEST(Archive, KeepsEachCallOnceByPointAndScenario) {
  WithGoal([](const Goal& goal) {
    Archive archive(goal);
    Add(archive, 1, 7, 10);
    Add(archive, 2, 7, 50);
    Add(archive, 1, 7, 10);
    Add(archive, 1, 8, NAN);
    const Archive::Entry& entry = Add(archive, 1, 9, 14);
    EXPECT_EQ(entry.point.calls, 2);
    EXPECT_EQ(entry.point.means[0], 12);
    EXPECT_EQ(entry.point.variances[0], 8);
    EXPECT_EQ(entry.point.failures, 1);
    EXPECT_EQ(archive.OnScenario(entry, 9)->means[0], 14);
    EXPECT_FALSE(archive.OnScenario(entry, 3).has_value());
    EXPECT_EQ(archive.Find(Vector{{3}}), nullptr);
  });
}

TEST(Archive, PutsInOneBlockOnlyCallsThatSharedTheirScenarios) {
  WithGoal([](const Goal& goal) {
    Archive archive(goal);
    Add(archive, 1, 7, 10);
    Add(archive, 2, 7, 20);
    Add(archive, 1, 8, 30);
    const Design design = archive.PointsByScenarios();
    ASSERT_EQ(design.size(), 3);
    EXPECT_EQ(design[0].block, design[1].block);
    EXPECT_NE(design[2].block, design[0].block);
    EXPECT_EQ(design[2].means[0], 30);
  });
}

TEST(Archive, KeepsItsBestAndNewestPointsWithinItsSize) {
  WithGoal([](const Goal& goal) {
    Archive archive(goal, /*most_bytes=*/100000);
    for (int i = 0; i < 100000; ++i) Add(archive, i, i, std::abs(i - 500));
    EXPECT_LT(archive.entries().size(), 400);
    EXPECT_NE(archive.Find(Vector{{500}}), nullptr);
    EXPECT_NE(archive.Find(Vector{{99999}}), nullptr);
  });
}

}  // namespace
}  // namespace stratopt::internal
