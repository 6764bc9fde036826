#include "stratopt/sampling/estimate.h"

#include <cmath>
#include <vector>

#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

TEST(RunningMoments, SurvivesALargeOffsetHoweverValuesArrive) {
  const std::vector<double> values = {1e12 + 4, 1e12 + 7, 1e12 + 13, 1e12 + 16};
  RunningMoments singly;
  for (const double value : values) singly.Add(value);
  RunningMoments batched;
  batched.Add(std::span(values).first(1));
  batched.Add(std::span(values).subspan(1));
  for (const RunningMoments& moments : {singly, batched}) {
    EXPECT_EQ(moments.mean(), 1e12 + 10);
    EXPECT_DOUBLE_EQ(moments.variance(), 30);
    EXPECT_DOUBLE_EQ(moments.estimate().variance, 7.5);
    EXPECT_EQ(moments.estimate().degrees_of_freedom, 3);
  }
}

TEST(RunningMoments, EqualValuesHaveExactlyNoVariance) {
  RunningMoments moments;
  moments.Add(std::vector(7, 0.1));
  EXPECT_EQ(moments.mean(), 0.1);
  EXPECT_EQ(moments.variance(), 0);
}

TEST(RunningMoments, SkipsMissingValuesAndAdmitsIgnorance) {
  RunningMoments moments;
  moments.Add(NAN);
  EXPECT_TRUE(std::isnan(moments.mean()));
  moments.Add(std::vector<double>{NAN, 3});
  EXPECT_EQ(moments.mean(), 3);
  EXPECT_TRUE(std::isnan(moments.estimate().standard_error()));
}

}  // namespace
}  // namespace stratopt
