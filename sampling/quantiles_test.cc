#include "stratopt/sampling/quantiles.h"

#include <cmath>
#include <vector>

#include "boost/math/distributions/normal.hpp"
#include "hwy/targets.h"
#include "stratopt/base/testing.h"
#include "stratopt/sampling/stream.h"

namespace stratopt {
namespace {

// Both tails on a logarithmic scale, both sides of the median, and the bulk.
std::vector<double> Probabilities() {
  std::vector<double> all(20001);
  Stream(1).Fill(all);
  for (int step = 1; step <= 6000; ++step) {
    const double small = std::pow(10.0, -step / 20.0);
    all.push_back(small);
    if (small > 0x1p-53 && small < 0.5) {
      all.insert(all.end(), {1 - small, 0.5 + small, 0.5 - small});
    }
  }
  all.insert(all.end(), {0.075, 0.925, 0.5, 1 - 0x1p-53});
  return all;
}

TEST(Quantiles, MatchExtendedPrecision) {
  for (const double u : Probabilities()) {
    const double normal = quantile(boost::math::normal(), u);
    ASSERT_NEAR(NormalQuantile(u), normal, 1e-14 * std::abs(normal)) << u;
    ASSERT_NEAR(ExponentialQuantile(u), -std::log1p(-u),
                -1e-14 * std::log1p(-u))
        << u;
  }
}

TEST(Quantiles, DoNotDependOnPlaceOrInstructionSet) {
  const std::vector<double> u = Probabilities();
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    for (const int skipped : {0, 1, 5}) {
      std::vector<double> normals(u.begin() + skipped, u.end());
      std::vector<double> exponentials = normals;
      NormalQuantiles(normals);
      ExponentialQuantiles(exponentials);
      for (size_t i = 0; i < normals.size(); ++i) {
        ASSERT_EQ(normals[i], NormalQuantile(u[i + skipped]))
            << hwy::TargetName(target);
        ASSERT_EQ(exponentials[i], ExponentialQuantile(u[i + skipped]));
      }
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Quantiles, AreFiniteAtTheEnds) {
  EXPECT_NEAR(NormalQuantile(0), -37.52, 0.01);
  EXPECT_NEAR(NormalQuantile(1), 8.21, 0.01);
  EXPECT_NEAR(ExponentialQuantile(0), 0, 1e-300);
  EXPECT_NEAR(ExponentialQuantile(1), 53 * std::log(2), 1e-12);
}

}  // namespace
}  // namespace stratopt
