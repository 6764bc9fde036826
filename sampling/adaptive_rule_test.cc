#include "stratopt/sampling/adaptive_rule.h"

#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

TEST(AdaptiveRule, BoundsTheErrorByAPowerOfTheRadius) {
  AdaptiveRule rule = {.kappa = 3, .lambda = 9, .radius = 0.5};
  EXPECT_EQ(rule.MinimumSize(), 9);
  EXPECT_TRUE(rule.IsMet({.variance = 0.0625}));
  EXPECT_FALSE(rule.IsMet({.variance = 0.0626}));
  rule.power = 1;
  EXPECT_EQ(rule.Tolerance(), 0.5);
}

TEST(AdaptiveRule, NeverTrustsASingleValue) {
  const AdaptiveRule rule = {.lambda = 1};
  EXPECT_EQ(rule.MinimumSize(), 2);
  EXPECT_FALSE(rule.IsMet({.mean = 0, .count = 1}));
  EXPECT_EQ(rule.NextSize(10, {}, 2), 20);
}

TEST(AdaptiveRule, GrowsToTheProjectedSizeWithinALimit) {
  const AdaptiveRule rule = {.kappa = 2, .lambda = 4};
  EXPECT_EQ(rule.NextSize(100, {.variance = 2.25}, 10), 225);
  EXPECT_EQ(rule.NextSize(100, {.variance = 2.25}, 2), 200);
  EXPECT_EQ(rule.NextSize(100, {.variance = 2.25}, 1), 101);
}

}  // namespace
}  // namespace stratopt
