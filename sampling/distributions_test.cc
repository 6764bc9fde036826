#include "stratopt/sampling/distributions.h"

#include <cmath>
#include <vector>

#include "boost/math/distributions/binomial.hpp"
#include "boost/math/distributions/pareto.hpp"
#include "rapidcheck.h"
#include "stratopt/base/testing.h"
#include "stratopt/sampling/boost_marginal.h"
#include "stratopt/sampling/estimate.h"
#include "stratopt/sampling/stream.h"

namespace stratopt {
namespace {

struct Case {
  Marginal marginal;
  double mean;
  bool continuous = true;
};

std::vector<Case> Cases() {
  return {{Triangular(1, 2, 6), 3},
          {Gamma(0.5, 4), 2},
          {Beta(2, 6), 0.25},
          {StudentT(5), 0},
          {Weibull(0.5, 3), 6},
          {TruncatedNormal(0, 1, 0, INFINITY), std::sqrt(2 / M_PI)},
          {TruncatedNormal(0, 1, 10, INFINITY), 10.098093},
          {FromBoost(boost::math::pareto(2, 5)), 2.5},
          {Poisson(0.3), 0.3, false},
          {Poisson(5000), 5000, false},
          {FromBoost(boost::math::binomial(10, 0.3)), 3, false}};
}

TEST(Distributions, HaveTheirStatedMeans) {
  Stream stream(0);
  for (const Case& test : Cases()) {
    std::vector<double> values(20000);
    stream.Fill(values);
    test.marginal.Quantiles(values);
    RunningMoments moments;
    moments.Add(values);
    EXPECT_NEAR(moments.mean(), test.mean,
                kSigmas * moments.estimate().standard_error());
  }
}

TEST(Distributions, QuantileIsTheLeastValueThatReachesU) {
  const std::vector<Case> cases = Cases();
  EXPECT_TRUE(rc::check([&](uint64_t seed) {
    const double u = Stream(seed).Uniform();
    for (const auto& [marginal, mean, continuous] : cases) {
      const double x = marginal.Quantile(u);
      RC_ASSERT(marginal.Cdf(x) > u - 1e-11);
      RC_ASSERT(marginal.Cdf(continuous ? x : x - 1) < u + 1e-11);
    }
  }));
}

TEST(Distributions, AreFiniteAndOrderedAtTheEnds) {
  std::vector<Case> cases = Cases();
  cases.insert(cases.end(), {{StudentT(0.5)},
                             {StudentT(1e6)},
                             {Gamma(1e-3, 1)},
                             {Gamma(1e7, 1)},
                             {Beta(0.01, 0.01)},
                             {Beta(1e5, 2)},
                             {Beta(2, 0.5)},
                             {Normal(1, 1e308)},
                             {Exponential(1e308)},
                             {Poisson(1e7)}});
  for (size_t i = 0; i < cases.size(); ++i) {
    double previous = -INFINITY;
    for (const double u :
         {0.0, 1e-300, 0x1p-53, 1e-9, 0.5, 1 - 1e-9, 1 - 0x1p-53, 1.0}) {
      const double x = cases[i].marginal.Quantile(u);
      EXPECT_TRUE(std::isfinite(x) && x >= previous)
          << "case " << i << " at " << u << ": " << x;
      previous = x;
    }
  }
}

TEST(Distributions, FindAQuantileWhereBoostsRootFinderStrays) {
  // Near 0 this distribution function is 3 x^2 / 8.
  const double expected = std::sqrt(0x1p-53 * 8 / 3);
  EXPECT_NEAR(Beta(2, 0.5).Quantile(0x1p-53), expected, 1e-6 * expected);
}

TEST(Distributions, NameABadParameter) {
  EXPECT_THAT(Triangular(0, 2, 1).status(), FailsWith("mode"));
  EXPECT_THAT(Gamma(0, 1).status(), FailsWith("shape"));
  EXPECT_THAT(Poisson(-1).status(), FailsWith("mean"));
  EXPECT_THAT(TruncatedNormal(0, 1, 50, 60).status(),
              FailsWith("no probability"));
}

}  // namespace
}  // namespace stratopt
