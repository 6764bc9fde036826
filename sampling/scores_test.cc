#include "stratopt/sampling/scores.h"

#include <cmath>

#include "gtest/gtest.h"

namespace stratopt {
namespace {

TEST(TwoSidedQuantile, IsExactWithFewDegreesOfFreedom) {
  EXPECT_NEAR(TwoSidedQuantile(0.95, 1), 12.7062, 1e-4);
  EXPECT_NEAR(TwoSidedQuantile(0.95, 1.5), 6.0167, 1e-4);
  EXPECT_NEAR(TwoSidedQuantile(0.99, 3), 5.8409, 1e-4);
  EXPECT_NEAR(TwoSidedQuantile(0.95, HUGE_VAL), 1.96, 1e-4);
}

}  // namespace
}  // namespace stratopt
