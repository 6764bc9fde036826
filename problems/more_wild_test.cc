#include "stratopt/problems/more_wild.h"

#include <array>
#include <cmath>
#include <set>

#include "stratopt/base/testing.h"
#include "stratopt/problems/least_squares_functions.h"
#include "stratopt/sampling/estimate.h"

namespace stratopt {
namespace {

TEST(MoreWild, EveryInstanceHasItsPublishedValueAtTheStart) {
  // From the definitions in POptUS/BenDFO.
  constexpr std::array<double, 53> kAtStart = {72,
                                               1125,
                                               11654195,
                                               1.168591235000e+09,
                                               4989195,
                                               500935635,
                                               24.2,
                                               1795769,
                                               2500,
                                               10600,
                                               215,
                                               1615400,
                                               400.5,
                                               154575360,
                                               41.68169586168,
                                               1306.233549816,
                                               0.005313172272109,
                                               1.693607809436e+09,
                                               16.43083117599,
                                               2323367.372052,
                                               26.90416602242,
                                               8158876.625211,
                                               73.67820524906,
                                               20593837.27331,
                                               1031.153810609,
                                               4171.30616196,
                                               7926693.336997,
                                               3.081064285129e+11,
                                               0.04642817229746,
                                               0.03377063846372,
                                               0.03861769828593,
                                               0.02888298028823,
                                               0.03376326546288,
                                               0.02674060326218,
                                               273.2480478287,
                                               16.17411254092,
                                               2.093419514212,
                                               199.6846790485,
                                               904,
                                               1356,
                                               1582,
                                               1808,
                                               56.5,
                                               70.5625,
                                               98.6875,
                                               2.539084359250e+09,
                                               6.873795260334e+12,
                                               3.367961145859e+09,
                                               3.735127013271e+09,
                                               3.991072354222e+09,
                                               1.130014997935e+13,
                                               9.385672310627,
                                               3.365815071915e+10};
  ASSERT_EQ(MoreWildInstances().size(), kAtStart.size());
  std::set<int> functions;
  for (size_t i = 0; i < kAtStart.size(); ++i) {
    const MoreWildInstance& instance = MoreWildInstances()[i];
    EXPECT_NEAR(instance.SumOfSquares(instance.start) / kAtStart[i], 1, 1e-10)
        << instance.name;
    functions.insert(instance.function);
  }
  EXPECT_EQ(functions.size(), kLeastSquaresFunctions);
}

TEST(MoreWild, EachNoiseHasItsMeanAndVariance) {
  // 45 residuals: nine of -0.4 and 36 of -1.4.
  const MoreWildInstance& linear = MoreWildInstances().front();
  constexpr int kCalls = 20000;
  const auto expect = [&](ResidualNoise noise, double mean, double variance) {
    const Problem problem = MoreWild(linear, noise).problem;
    RunningMoments values;
    for (int number = 0; number < kCalls; ++number) {
      Scenario scenario(1, number);
      values.Add(problem.objective(problem.start, scenario));
    }
    EXPECT_NEAR(values.mean(), mean,
                1e-9 + kSigmas * std::sqrt(variance / kCalls));
    EXPECT_NEAR(values.variance(), variance,
                kSigmas * variance * std::sqrt(2.0 / kCalls));
  };
  expect(ResidualNoise::kNone, 72, 0);
  expect(ResidualNoise::kCommon, 72.45, 0.04 * 72 + 45 * 2e-4);
  expect(ResidualNoise::kAdditive, 72.45, 0.04 * 72 + 45 * 2e-4);
  expect(ResidualNoise::kRelative, 72 * 1.01,
         0.0402 * (9 * std::pow(0.4, 4) + 36 * std::pow(1.4, 4)));
}

}  // namespace
}  // namespace stratopt
