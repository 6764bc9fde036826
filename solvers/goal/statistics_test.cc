#include "stratopt/solvers/goal/statistics.h"

#include <cmath>
#include <string>

#include "gtest/gtest.h"
#include "stratopt/base/testing.h"
#include "stratopt/problems/parser.h"
#include "stratopt/sampling/stream.h"

namespace stratopt {
namespace {

Linearization Of(const std::string& text, const Eigen::ArrayXXd& terms) {
  const internal::Expression expression =
      internal::ParseObjective(text, {}, {{"a", "b"}}).value();
  return Compose(expression, {}, LinearizeEach(expression, terms));
}

TEST(Statistics, HaveTheirTextbookValues) {
  const Eigen::ArrayXXd values =
      Eigen::ArrayXd::LinSpaced(10, 10, 1).transpose();
  EXPECT_EQ(Of("quantile(a, 0.9)", values).value, 9);
  EXPECT_EQ(Of("quantile(a, 0.91)", values).value, 10);
  EXPECT_DOUBLE_EQ(Of("cvar(a, 0.8)", values).value, 9.5);
  EXPECT_DOUBLE_EQ(Of("cvar(a, 0.75)", values).value, (10 + 9 + 0.5 * 8) / 2.5);
  EXPECT_DOUBLE_EQ(Of("cvar(a, 0.2)", values).value, 1.5);
  EXPECT_DOUBLE_EQ(Of("std(a)", values).value, std::sqrt(55.0 / 6));
}

TEST(Statistics, InfluenceIsWhatLeavingACallOutShows) {
  Eigen::ArrayXXd terms(2, 2000);
  Stream stream(1);
  for (double& value : terms.reshaped()) value = 1 + stream.Exponential(1);
  terms.col(0) << 6, 3;
  for (const char* text : {"a / b", "a + 2*std(b)", "cvar(a, 0.9) * b"}) {
    const Linearization all = Of(text, terms);
    const double change =
        1999 * (all.value - Of(text, terms.rightCols(1999)).value);
    EXPECT_NEAR(all.influence[0] / change, 1, 0.01) << text;
  }
}

TEST(Statistics, TheMisfitDoesNotCountNoise) {
  const internal::Expression misfit = internal::Misfit({{0, 0, 0}}, {});
  Stream stream(2);
  RunningMoments values;
  for (int run = 0; run < 2000; ++run) {
    Eigen::ArrayXXd terms(3, 2);
    for (double& value : terms.reshaped()) value = stream.Normal(1, 2);
    values.Add(Linearize(misfit.statistics[0], terms).value);
  }
  EXPECT_NEAR(values.mean(), 3, kSigmas * values.estimate().standard_error());
}

}  // namespace

}  // namespace stratopt
