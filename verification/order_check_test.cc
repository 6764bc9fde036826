#include "stratopt/verification/order_check.h"

#include <cmath>

#include "stratopt/base/testing.h"
#include "stratopt/sampling/stream.h"

namespace stratopt {
namespace {

TEST(LogLogSlope, IsExactOnAPowerAndNanOnNonsense) {
  EXPECT_NEAR(LogLogSlope({{1, 4, 9}}, {{5, 10, 15}}), 0.5, 1e-14);
  EXPECT_TRUE(std::isnan(LogLogSlope({{1, 4}}, {{5, 0}})));
  EXPECT_TRUE(std::isnan(LogLogSlope({{2, 2}}, {{5, 6}})));
}

TEST(Compare, RaisesFalseAlarmsAtTheStatedRate) {
  constexpr int kTrials = 5000;
  Stream stream(0);
  RunningMoments alarms;
  for (int trial = 0; trial < kTrials; ++trial) {
    const Estimate slope = MeasureSlope({1, 10, 100}, 5, [&](double size, int) {
      return std::exp(stream.Normal()) / size;
    });
    alarms.Add(Compare(slope, {.value = -1}, 0.1).holds ? 0 : 1);
  }
  EXPECT_NEAR(alarms.mean(), 0.1, kSigmas * std::sqrt(0.09 / kTrials));
}

TEST(Compare, HonoursTheRelationAndTheAllowance) {
  const auto holds = [](Theory theory) {
    return Compare({1, 1e-6, 30}, theory, 0.01).holds;
  };
  EXPECT_FALSE(holds({1.1}));
  EXPECT_TRUE(holds({1.1, Relation::kEqual, 0.1}));
  EXPECT_TRUE(holds({1.1, Relation::kAtMost}));
  EXPECT_FALSE(holds({1.1, Relation::kAtLeast}));
  EXPECT_TRUE(holds({1.1, Relation::kBelow}));
  EXPECT_FALSE(holds({1, Relation::kBelow}));
}

TEST(Compare, NeverAcceptsABrokenMeasurement) {
  const Estimate broken =
      MeasureMean(9, [](int batch) { return batch == 3 ? NAN : 0; });
  EXPECT_FALSE(Compare(broken, {0, Relation::kAtMost}, 0.01).holds);
}

TEST(FalseAlarmBudget, RunsOut) {
  FalseAlarmBudget budget(0.5, 2);
  EXPECT_EQ(budget.Take().value() + budget.Take().value(), 0.5);
  EXPECT_THAT(budget.Take(), FailsWith("more checks"));
}

}  // namespace
}  // namespace stratopt
