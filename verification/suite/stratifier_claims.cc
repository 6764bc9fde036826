#include <array>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "stratopt/sampling/distributions.h"
#include "stratopt/sampling/sampler.h"
#include "stratopt/verification/suite/claims.h"
#include "stratopt/verification/suite/integrands.h"

namespace stratopt {
namespace {

constexpr std::array<std::pair<const char*, Sampler>, 4> kSamplers = {
    {{"iid", Sampler::kIid},
     {"nested grid", Sampler::kStratified},
     {"Latin hypercube", Sampler::kLatinHypercube},
     {"Sobol'", Sampler::kSobol}}};

// Changes the first coordinate of a point. It also gets a number that is drawn
// once for the whole sample.
using Fault = double (*)(double u, double shared);

double Short(double u, double /*shared*/) { return 0.98 * u; }
double DrawnOnce(double /*u*/, double shared) { return shared; }
constexpr const char* kDrawnOnce = "an axis drawn once for all points";

// The error in a small sample of a fresh integrand with its estimated
// variance. The widest has more axes than a grid can split.
std::vector<Estimate> SmallSamples(Trial& trial, Sampler sampler,
                                   Fault fault = nullptr) {
  std::vector<Estimate> errors(trial.Scaled(fault == nullptr ? 20000 : 4000));
  for (Estimate& error : errors) {
    Integrand integrand = trial.Draw(rc::gen::mapcat(
        rc::gen::element<size_t>(1, 2, 3, 4, 5, 7, 12, 37), SmoothIntegrand));
    if (fault != nullptr) {
      integrand.function =
          [function = integrand.function, fault,
           shared = trial.Draw(Real(0, 1))](std::span<const double> u) {
            std::vector<double> changed(u.begin(), u.end());
            changed[0] = fault(u[0], shared);
            return function(changed);
          };
    }
    const auto stratifier =
        MakeStratifier(sampler, integrand.dimension, trial.NewSeed());
    std::vector<double> values;
    Extend(integrand, *stratifier, trial.Draw(rc::gen::element(64, 128)),
           values);
    error = stratifier->Summarize(values);
    error.mean = error.mean / integrand.mean - 1;
    error.variance /= integrand.mean * integrand.mean;
  }
  return errors;
}

Estimate MeanOver(const std::vector<Estimate>& errors,
                  const std::function<double(const Estimate&)>& statistic) {
  return MeasureMean(static_cast<int>(errors.size()),
                     [&](int i) { return statistic(errors[i]); });
}

void Unbiased(Trial& trial) {
  const auto error = [](const Estimate& estimate) { return estimate.mean; };
  for (const auto& [name, sampler] : kSamplers) {
    trial.Check(absl::StrCat(name, ": relative error"),
                MeanOver(SmallSamples(trial, sampler), error), {0},
                {"an axis 2% short",
                 MeanOver(SmallSamples(trial, sampler, Short), error)});
  }
}

void VarianceUnbiased(Trial& trial) {
  for (const auto& [name, sampler] : kSamplers) {
    const std::vector<Estimate> errors = SmallSamples(trial, sampler);
    // Only a unit: the difference has mean zero whatever it is divided by.
    const double unit = MeanOver(errors, [](const Estimate& error) {
                          return error.variance;
                        }).mean;
    const auto excess = [=](const Estimate& error) {
      return (error.variance - error.mean * error.mean) / unit;
    };
    trial.Check(absl::StrCat(name, ": estimated less true variance, relative"),
                MeanOver(errors, excess), {0},
                {kDrawnOnce,
                 MeanOver(SmallSamples(trial, sampler, DrawnOnce), excess)});
  }
}

void StratifiedIntervalsCover(Trial& trial) {
  const auto covers = [](const Estimate& error) {
    return error.variance > 0 && StudentT(error.degrees_of_freedom)
                                         .Cdf(std::abs(error.mean) /
                                              error.standard_error()) < 0.975
               ? 1
               : 0;
  };
  for (const auto& [name, sampler] : kSamplers) {
    // The t interval is exact only for normal means; the error is of order one
    // over the number of replicates or cells, times the tail's 5%.
    trial.Check(absl::StrCat(name, ": coverage at n = 64 or 128"),
                MeanOver(SmallSamples(trial, sampler), covers),
                {0.95, Relation::kAtLeast, 0.01},
                {kDrawnOnce,
                 MeanOver(SmallSamples(trial, sampler, DrawnOnce), covers)});
  }
}

// Van der Corput's points, with their digits mixed by one product and one sum.
// Any two have the law that Owen's scrambling gives, so the variance is right.
void FillAffine(uint64_t seed, std::span<double> points) {
  Stream stream(seed);
  const uint64_t factor = stream.Bits() | 1;
  const uint64_t shift = stream.Bits();
  for (size_t i = 0; i < points.size(); ++i) {
    const uint64_t code = i * factor + shift;
    points[i] = 0;
    for (int digit = 32; digit-- > 0;) {
      points[i] = (points[i] + static_cast<double>((code >> digit) & 1)) / 2;
    }
  }
}

// Owen's scrambling puts each of n points anywhere in its own n-th of the axis,
// independently, so their mean is close to normal.
void ScrambledMeans(Trial& trial) {
  constexpr int kSize = 64;
  const auto share = [&](const auto& fill) {
    return MeasureMean(trial.Scaled(10000), [&](int) {
      std::array<double, kSize> points;
      fill(trial.NewSeed(), points);
      RunningMoments moments;
      moments.Add(points);
      const double deviation = std::pow(kSize, -1.5) / std::sqrt(12);
      return std::abs(moments.mean() - 0.5) < 0.6745 * deviation ? 1 : 0;
    });
  };
  const Control control = {"an affine scramble", share(FillAffine)};
  for (const auto& [name, sampler] : std::span(kSamplers).last(2)) {
    const auto fill = [kind = sampler](uint64_t seed,
                                       std::span<double> points) {
      MakeStratifier(kind, 1, seed, /*replicates=*/1)->Fill(0, points);
    };
    // The Edgeworth term is a thirtieth of the excess kurtosis, 1.2 / n.
    trial.Check(absl::StrCat(name, ": share between the normal's quartiles"),
                share(fill), {0.5, Relation::kEqual, 0.001}, control);
  }
}

// The slope of the true mean squared error against n.
Estimate VarianceSlope(Trial& trial, Sampler sampler,
                       const rc::Gen<Integrand>& integrands,
                       const std::vector<double>& sizes) {
  return MeasureMean(trial.Scaled(40), [&](int) {
    const Integrand integrand = trial.Draw(integrands);
    std::vector<double> squares(sizes.size());
    for (int repeat = 0; repeat < 40; ++repeat) {
      const auto stratifier =
          MakeStratifier(sampler, integrand.dimension, trial.NewSeed());
      std::vector<double> values;
      RunningMoments moments;
      for (size_t i = 0; i < sizes.size(); ++i) {
        Extend(integrand, *stratifier, static_cast<int64_t>(sizes[i]), values);
        squares[i] +=
            std::pow(stratifier->Summarize(values).mean - integrand.mean, 2);
      }
    }
    return LogLogSlope(sizes, squares);
  });
}

void CheckVarianceOrder(Trial& trial, const std::string& name, Sampler sampler,
                        const rc::Gen<Integrand>& integrands,
                        const std::vector<double>& sizes,
                        const Theory& theory) {
  const bool plain = theory.value == -1;
  trial.Check(
      name, VarianceSlope(trial, sampler, integrands, sizes), theory,
      {plain ? "a nested grid in its place" : "iid points in its place",
       VarianceSlope(trial, plain ? Sampler::kStratified : Sampler::kIid,
                     integrands, sizes)});
}

// From 2^(q splits) cells on, at the sizes where every cell is a cube.
std::vector<double> CubeSizes(size_t dimension, int splits) {
  const double ratio = std::exp2(dimension == 1 ? 2 : dimension);
  const double first = 2 * std::exp2(splits * dimension);
  return Geometric(
      first, ratio,
      1 + static_cast<size_t>(std::log(8200 / first) / std::log(ratio)));
}

void IidOrder(Trial& trial) {
  CheckVarianceOrder(trial, "q = 3", Sampler::kIid, SmoothIntegrand(3),
                     Geometric(16, 4, 5), {-1});
}

void StratifiedOrder(Trial& trial) {
  for (const size_t q : {1, 2, 3, 4}) {
    // The next term is the square of a cell's width, at most 1/4, over 12.
    CheckVarianceOrder(
        trial, absl::StrCat("q = ", q), Sampler::kStratified,
        SmoothIntegrand(q), CubeSizes(q, q < 3 ? 2 : 1),
        {-1 - 2.0 / static_cast<double>(q), Relation::kEqual, 0.02});
  }
}

void JumpOrder(Trial& trial) {
  for (const size_t q : {2, 3}) {
    // The first cells are not much smaller than the ball.
    CheckVarianceOrder(
        trial, absl::StrCat("q = ", q), Sampler::kStratified, JumpIntegrand(q),
        CubeSizes(q, 2),
        {-1 - 1.0 / static_cast<double>(q), Relation::kEqual, 0.03});
  }
}

// A factor of log n, either way up, moves the slope by 1 / log n.
double LogFactor(double typical_size) { return 1 / std::log(typical_size); }

void NormalOrder(Trial& trial) {
  CheckVarianceOrder(trial, "q = 1, n^-2 / log n", Sampler::kStratified,
                     NormalIntegrand(), Geometric(64, 4, 5),
                     {-2, Relation::kEqual, LogFactor(512)});
}

void SobolOrder(Trial& trial) {
  CheckVarianceOrder(trial, "smooth, q = 1", Sampler::kSobol,
                     SmoothIntegrand(1), Geometric(64, 4, 5),
                     {-3, Relation::kEqual, 0.02});
  CheckVarianceOrder(trial, "smooth, q = 2, n^-3 log n", Sampler::kSobol,
                     SmoothIntegrand(2), Geometric(64, 4, 5),
                     {-3, Relation::kEqual, LogFactor(128)});
  CheckVarianceOrder(trial, "smooth, q = 3, n^-3 log² n", Sampler::kSobol,
                     SmoothIntegrand(3), Geometric(64, 4, 5),
                     {-3, Relation::kEqual, 2 * LogFactor(128)});
  CheckVarianceOrder(trial, "additive, q = 19", Sampler::kSobol,
                     AdditiveIntegrand(19), Geometric(64, 4, 3),
                     {-3, Relation::kEqual, 0.02});
}

void LatinOrder(Trial& trial) {
  CheckVarianceOrder(trial, "additive, q = 19", Sampler::kLatinHypercube,
                     AdditiveIntegrand(19), Geometric(64, 4, 3),
                     {-3, Relation::kEqual, 0.02});
  CheckVarianceOrder(trial, "with interactions, q = 2",
                     Sampler::kLatinHypercube, SmoothIntegrand(2),
                     Geometric(512, 4, 3), {-1, Relation::kEqual, 0.03});
}

}  // namespace

std::vector<Claim> StratifierClaims() {
  constexpr const char* kSource = "classical";
  return {{"stratifiers_are_unbiased", kSource, Unbiased},
          {"variance_estimates_are_unbiased", kSource, VarianceUnbiased},
          {"intervals_cover", kSource, StratifiedIntervalsCover},
          {"scrambled_means_are_normal", kSource, ScrambledMeans},
          {"iid_variance_order", kSource, IidOrder},
          {"stratified_variance_order", kSource, StratifiedOrder},
          {"stratified_variance_order_with_a_jump", kSource, JumpOrder},
          {"stratified_variance_order_of_the_normal_map", kSource, NormalOrder},
          {"sobol_variance_order", kSource, SobolOrder},
          {"latin_hypercube_variance_order", kSource, LatinOrder}};
}

}  // namespace stratopt
