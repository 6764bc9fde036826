#include <cmath>

#include "absl/strings/str_cat.h"
#include "stratopt/sampling/adaptive_rule.h"
#include "stratopt/sampling/sampler.h"
#include "stratopt/verification/suite/claims.h"
#include "stratopt/verification/suite/integrands.h"

namespace stratopt {
namespace {

// A stopped sample, in units that the theorems say tend to 1.
struct Stopped {
  double size;
  double deviation;
  double squared_error;
};

constexpr double kExpectedSize = 1000;

// `bias` multiplies the estimated variance.
std::vector<Stopped> StoppedSamples(Trial& trial, double lambda, double bias) {
  std::vector<Stopped> samples(trial.Scaled(4000));
  for (Stopped& sample : samples) {
    const double sigma = trial.Draw(Real(0.1, 10));
    const int family = trial.Draw(rc::gen::inRange(0, 3));
    const double mean = trial.Draw(Real(-100, 100));
    const double radius = trial.Draw(Real(0.2, 5));
    AdaptiveRule rule = {
        .kappa = sigma * std::sqrt(lambda / kExpectedSize) / (radius * radius),
        .lambda = lambda};
    rule.radius = radius;
    Stream stream(trial.NewSeed());
    RunningMoments moments;
    while (moments.count() < rule.MinimumSize() ||
           !rule.IsMet({.variance = bias * moments.estimate().variance})) {
      moments.Add(mean + sigma * (family == 0 ? stream.Normal()
                                  : family == 1
                                      ? stream.Exponential() - 1
                                      : stream.Uniform(-1, 1) * std::sqrt(3)));
    }
    sample = {static_cast<double>(moments.count()) / kExpectedSize,
              std::sqrt(bias * moments.variance()) / sigma,
              std::pow((moments.mean() - mean) / sigma, 2) * kExpectedSize};
  }
  return samples;
}

using Statistic = double (*)(const Stopped&);

void CheckLimits(
    Trial& trial, double lambda,
    const std::vector<std::pair<const char*, Statistic>>& statistics) {
  const std::vector<Stopped> right = StoppedSamples(trial, lambda, 1);
  const std::vector<Stopped> wrong = StoppedSamples(trial, lambda, 0.6);
  for (const auto& [name, statistic] : statistics) {
    const auto mean = [of = statistic](const std::vector<Stopped>& samples) {
      return MeasureMean(static_cast<int>(samples.size()),
                         [&](int i) { return of(samples[i]); });
    };
    // The next terms are a few times the kurtosis, at most 9, over the size.
    trial.Check(name, mean(right), {1, Relation::kEqual, 20 / kExpectedSize},
                {"a variance 40% low", mean(wrong)});
  }
}

void ChowRobbins(Trial& trial) {
  CheckLimits(trial, 10,
              {{"d² N / σ²", [](const Stopped& sample) { return sample.size; }},
               {"stopped deviation / σ",
                [](const Stopped& sample) { return sample.deviation; }}});
}

void StoppedMoments(Trial& trial) {
  CheckLimits(
      trial, 100,
      {{"(ii) E N κ² / (σ² λ)",
        [](const Stopped& sample) { return sample.size; }},
       {"(ii) E N² κ⁴ / (σ⁴ λ²)",
        [](const Stopped& sample) { return sample.size * sample.size; }},
       {"(iv) E mean² λ / κ²",
        [](const Stopped& sample) { return sample.squared_error; }}});
}

void EarlyStops(Trial& trial) {
  const auto slope = [&](bool least_size) {
    return MeasureSlope({8, 16, 32}, trial.Scaled(20), [&](double lambda, int) {
      // A sample should have 3 λ values, and is early at two thirds of that.
      const AdaptiveRule rule = {.kappa = 1 / std::sqrt(3), .lambda = lambda};
      Stream stream(trial.NewSeed());
      RunningMoments early;
      for (int repeat = 0; repeat < 2000; ++repeat) {
        RunningMoments moments;
        bool stopped = false;
        while (!stopped && static_cast<double>(moments.count()) < 2 * lambda) {
          moments.Add(stream.Normal());
          stopped = moments.count() >= (least_size ? rule.MinimumSize() : 2) &&
                    rule.IsMet(moments.estimate());
        }
        early.Add(stopped ? 1 : 0);
      }
      return early.mean();
    });
  };
  // With γ = 1 and the least v that the theorem allows, 2.
  trial.Check("(iii) their chance against λ", slope(true),
              {-1, Relation::kAtMost}, {"no least size", slope(false)});
}

// Over radii that take the size from about 100 to about 10,000.
Estimate SizeSlope(Trial& trial, Sampler sampler, size_t dimension,
                   double order, double power = 2) {
  const std::vector<double> radii =
      Geometric(1, std::pow(100, 1 / (4 * order)), 5);
  return MeasureMean(trial.Scaled(100), [&](int) {
    const Integrand integrand = trial.Draw(SmoothIntegrand(dimension));
    const auto pilot = MakeStratifier(sampler, dimension, trial.NewSeed());
    std::vector<double> values;
    Extend(integrand, *pilot, 64, values);
    // Spreading kappa evens out the rounding of sizes to powers of two.
    AdaptiveRule rule = {.kappa = pilot->Summarize(values).standard_error() *
                                  std::exp2(trial.Draw(Real(-1.5, 0))),
                         .lambda = 1,
                         .power = power};
    const auto stratifier = MakeStratifier(sampler, dimension, trial.NewSeed());
    values.clear();
    Extend(integrand, *stratifier, 16, values);
    std::vector<double> sizes;
    for (const double radius : radii) {
      rule.radius = radius;
      for (Estimate estimate;
           !rule.IsMet(estimate = stratifier->Summarize(values));) {
        Extend(integrand, *stratifier,
               stratifier->SizeAtLeast(
                   rule.NextSize(std::ssize(values), estimate, 1.2)),
               values);
      }
      sizes.push_back(static_cast<double>(values.size()));
    }
    return LogLogSlope(radii, sizes);
  });
}

void SizeAgainstRadius(Trial& trial) {
  // The first sizes are 100 or so, where stopping is early by a few percent.
  trial.Check("iid", SizeSlope(trial, Sampler::kIid, 2, -4),
              {-4, Relation::kEqual, 0.05},
              {"Δ^1.75 in place of Δ²",
               SizeSlope(trial, Sampler::kIid, 2, -3.5, 1.75)});
  for (const size_t q : {1, 2, 4}) {
    const double order =
        -4.0 * static_cast<double>(q) / static_cast<double>(q + 2);
    trial.Check(
        absl::StrCat("stratified, q = ", q),
        SizeSlope(trial, Sampler::kStratified, q, order),
        {order, Relation::kEqual, 0.05},
        {"iid points in its place", SizeSlope(trial, Sampler::kIid, q, -4)});
  }
}

}  // namespace

std::vector<Claim> AdaptiveSamplingClaims() {
  return {{"stopped_samples_have_the_right_size", "Shashaani, Theorem 2.6",
           ChowRobbins},
          {"stopped_samples_have_the_right_moments", "Shashaani, Theorem 2.7",
           StoppedMoments},
          {"stopped_samples_are_seldom_early", "Shashaani, Theorem 2.7",
           EarlyStops},
          {"sample_size_order_in_the_radius",
           "Shashaani (4.1), with the variance orders", SizeAgainstRadius}};
}

}  // namespace stratopt
