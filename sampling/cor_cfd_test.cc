#include "stratopt/sampling/cor_cfd.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "rapidcheck.h"
#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

double Cubic(double x) { return 2 * x + x * x * x; }

TEST(CentralDifference, HasItsKnownBiasAndVariance) {
  constexpr int kPairs = 10000;
  Stream noise(0);
  const Estimate slope =
      CentralDifference([&](double x) { return Cubic(x) + noise.Normal(); }, 0,
                        0.5, kPairs)
          .value();
  EXPECT_NEAR(slope.mean, 2.25, kSigmas * slope.standard_error());
  EXPECT_NEAR(slope.variance * kPairs, 2,
              kSigmas * 2 * std::sqrt(2.0 / kPairs));
}

TEST(CorCfd, AveragesEquationTwoFourOverItsPairs) {
  const std::vector<double> steps = {0.25, 0.5, 1};
  CorCfd slope = CorCfd::Create(0, steps).value();
  Stream noise(0);
  std::vector<double> quotients;
  for (int i = 0; i < 30; ++i) {
    const double step = steps[i % 3];
    const double increase = 2 * Cubic(step) + noise.Normal(0, 0.3);
    slope.Add(i % 3, 0, increase);
    quotients.push_back(increase / (2 * step));
  }
  const CorCfdEstimate estimate = slope.estimate();
  const double bias = estimate.bias_coefficient;
  const double best =
      std::pow(estimate.noise_variance / (4 * 30 * bias * bias), 1.0 / 6);
  double intercept = 0;
  for (int i = 0; i < 30; ++i) {
    intercept += (quotients[i] - bias * steps[i % 3] * steps[i % 3]) / 30;
  }
  RunningMoments transformed;
  for (int i = 0; i < 30; ++i) {
    const double step = steps[i % 3];
    transformed.Add(step / best *
                        (quotients[i] - intercept - bias * step * step) +
                    intercept + bias * best * best);
  }
  EXPECT_NEAR(estimate.step, best, 1e-12);
  EXPECT_NEAR(estimate.derivative, transformed.mean(), 1e-12);
  EXPECT_NEAR(estimate.sample_variance, transformed.variance(), 1e-12);
}

TEST(CorCfd, FindsTheNoiseAndTheThirdDerivativeWithOrWithoutResampling) {
  for (const int64_t resamples : {0, 100}) {
    RunningMoments biases;
    RunningMoments noises;
    for (uint64_t seed = 0; seed < 200; ++seed) {
      Stream noise(seed, 1);
      CorCfd slope = CorCfd::Create(0, PilotSteps(2, 20),
                                    {.resamples = resamples, .seed = seed})
                         .value();
      slope.AddPairs([&](double x) { return Cubic(x) + noise.Normal(0, 0.5); },
                     20);
      biases.Add(slope.estimate().bias_coefficient);
      noises.Add(slope.estimate().noise_variance);
    }
    EXPECT_NEAR(biases.mean(), 1, kSigmas * biases.estimate().standard_error());
    EXPECT_NEAR(noises.mean(), 0.25,
                kSigmas * noises.estimate().standard_error());
  }
}

TEST(CorCfd, AWeightedFitIsLeastSquaresByTheInverseVariances) {
  const std::vector<double> steps = {1, 2, 3};
  const std::vector<double> means = {9, 4, 7};
  const std::vector<double> spreads = {4, 1, 2};
  CorCfd slope = CorCfd::Create(0, steps, {.weighted_fit = true}).value();
  for (size_t k = 0; k < steps.size(); ++k) {
    slope.Add(k, 0, 2 * steps[k] * (means[k] - spreads[k]));
    slope.Add(k, 0, 2 * steps[k] * (means[k] + spreads[k]));
  }
  // Weights of 1, 16 and 4 on (1, 9), (4, 4) and (9, 7).
  EXPECT_NEAR(slope.estimate().bias_coefficient,
              (21 * 517 - 101 * 101) / (21 * 581 - 101.0 * 101), 1e-12);
}

TEST(CorCfd, AWeightedFitIsEvenWithoutNoise) {
  CorCfd slope =
      CorCfd::Create(0, PilotSteps(1, 10), {.weighted_fit = true}).value();
  slope.AddPairs(Cubic, 10);
  EXPECT_NEAR(slope.estimate().derivative, 2, 1e-12);
}

TEST(CorCfd, RandomPilotStepsStartAtTheirCutoff) {
  for (const double cutoff : {0.01, 1.0}) {
    Stream stream(0);
    // All 10,000 miss the first hundredth of a deviation once in e^80 tries.
    EXPECT_NEAR(std::ranges::min(RandomPilotSteps(10000, 2, stream, cutoff)),
                2 * cutoff + 0.01, 0.01);
  }
}

TEST(CorCfd, PairsMayComeInInstalments) {
  const auto estimate = [](int first) {
    Stream noise(0);
    const auto function = [&](double x) { return Cubic(x) + noise.Normal(); };
    CorCfd slope = CorCfd::Create(1, PilotSteps(1, 50)).value();
    slope.AddPairs(function, first);
    slope.AddPairs(function, 50 - first);
    return slope.estimate().derivative;
  };
  EXPECT_EQ(estimate(7), estimate(50));
}

TEST(CorCfd, StaysInBoundsAndIsExactOnANoiselessQuadratic) {
  EXPECT_TRUE(rc::check([](uint64_t seed) {
    Stream stream(seed);
    const Interval bounds = {1e-4, 1e-4 + std::exp(stream.Uniform(-5, 3))};
    const double x =
        *rc::gen::element(bounds.lower, bounds.upper, bounds.lower + 1e-9,
                          stream.Uniform(bounds.lower, bounds.upper));
    CorCfd slope =
        CorCfd::Create(x, RandomPilotSteps(5, 1, stream), {.bounds = bounds})
            .value();
    slope.AddPairs(
        [&](double at) {
          RC_ASSERT(bounds.lower <= at && at <= bounds.upper);
          return 3 * at * at - at;
        },
        10);
    RC_ASSERT(std::abs(slope.estimate().derivative - (6 * x - 1)) < 1e-7);
    RC_ASSERT(slope.estimate().sample_variance == 0);
  }));
}

TEST(CorCfd, FaintNoiseDoesNotMagnifyLackOfFit) {
  Stream noise(0);
  CorCfd slope = CorCfd::Create(0, PilotSteps(0.5, 50)).value();
  slope.AddPairs([&](double x) { return std::sin(x) + noise.Normal(0, 1e-14); },
                 50);
  EXPECT_NEAR(slope.estimate().derivative, 1, 1e-4);
}

TEST(CorCfd, NoCurvatureStillLeavesAnHonestVariance) {
  CorCfd slope = CorCfd::Create(0, {{1, 2}}).value();
  for (const double noise : {-1, 1}) {
    slope.Add(0, 0, 6 + noise);
    slope.Add(1, 0, 12 + noise);
  }
  slope.Add(0, NAN, 1);
  EXPECT_EQ(slope.estimate().derivative, 3);
  EXPECT_EQ(slope.estimate().step, 2);
  EXPECT_DOUBLE_EQ(slope.estimate().sample_variance, 1.0 / 12);
}

TEST(CorCfd, RefusesBadArguments) {
  EXPECT_THAT(CorCfd::Create(0, {{1, 1}}), FailsWith("two different steps"));
  EXPECT_THAT(CorCfd::Create(1e20, {{1, 2}}), FailsWith("large enough"));
  EXPECT_THAT(CorCfd::Create(3, {{1, 2}}, {.bounds = {0, 1}}),
              FailsWith("inside the bounds"));
}

}  // namespace
}  // namespace stratopt
