// That ASTRO-DF converges. Its listing and its complexity have their own files.

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "stratopt/solvers/astro_df/astro_df.h"
#include "stratopt/verification/suite/claims.h"
#include "stratopt/verification/suite/listing.h"
#include "stratopt/verification/suite/objectives.h"
#include "stratopt/verification/suite/runs.h"

namespace stratopt {
namespace {

// The run is still leaving its start when the measurement begins.
constexpr Theory kFalls = {0, Relation::kBelow, 0.02};

rc::Gen<Landscape> Rippled() {
  return RandomLandscape(2, 4, Landscape::kRippled);
}

AstroDfOptions WithFixedRadius(AstroDfOptions options) {
  options.mu = 1e30;
  options.expand = 1;
  options.shrink = 1 - 1e-9;
  return options;
}

struct Decay {
  RunningMoments radius;
  RunningMoments gradient;
};

// Slopes against calls.
Decay MeasureDecay(Trial& trial, const AstroDfOptions& options, int batches) {
  const std::vector<double> calls = Geometric(300, 1.5, 13);
  Decay decay;
  for (int batch = 0; batch < trial.Scaled(batches); ++batch) {
    const Landscape landscape = trial.Draw(Rippled());
    const auto records =
        Trace(WithAdditiveNoise(landscape, 1, 0.05), AstroDf(options),
              {.budget = static_cast<int64_t>(calls.back()),
               .seed = trial.NewSeed()});
    decay.radius.Add(SlopeInCalls(records, calls, &IterationRecord::radius));
    decay.gradient.Add(
        SlopeInCalls(records, calls, [&](const IterationRecord& record) {
          return landscape.Gradient(record.x).norm();
        }));
  }
  return decay;
}

void Converges(Trial& trial) {
  const AstroDfOptions diagonal = Listing(AstroDfModel::kDiagonal);
  const Control fixed_radius = {
      "a radius that never shrinks",
      MeasureDecay(trial, WithFixedRadius(diagonal), 20).radius.estimate()};
  const Control fixed_sample = {
      "a sample that never grows",
      MeasureDecay(trial, WithFixedSample(diagonal), 100).gradient.estimate()};
  for (const auto& [name, model] : kModels) {
    const Decay decay = MeasureDecay(trial, Listing(model), 100);
    trial.Check(absl::StrCat(name, ": radius against calls"),
                decay.radius.estimate(), kFalls, fixed_radius);
    trial.Check(absl::StrCat(name, ": true gradient against calls"),
                decay.gradient.estimate(), kFalls, fixed_sample);
  }
}

struct Errors {
  RunningMoments squares;
  RunningMoments exceedances;
};

// A candidate's estimate is made before it is judged, so selection cannot bias
// it. Each error has mean zero given the past, so they count as independent.
Errors MeasureErrors(Trial& trial, const AstroDfOptions& options, int runs) {
  constexpr double kDeviation = 0.05;
  Errors errors;
  for (int run = 0; run < trial.Scaled(runs); ++run) {
    const Landscape landscape = trial.Draw(Rippled());
    for (const Pass& pass :
         Watch(WithAdditiveNoise(landscape, 1, kDeviation), options,
               {.budget = 20'000, .seed = trial.NewSeed()},
               [](const Pass& seen) { return seen.iteration == 60; })) {
      const double lambda = LeastSize(options, pass.iteration);
      // κΔ², for the listing's κ of 1.
      const double unit = std::pow(pass.step_radius, 2);
      // The limit is for samples that the rule sets, not the least size.
      if (lambda * std::pow(kDeviation / unit, 2) <
          std::max(50.0, 2 * lambda)) {
        continue;
      }
      const double error =
          (pass.at_candidate.mean - landscape.Value(pass.candidate)) / unit;
      errors.squares.Add(lambda * error * error);
      // Each bound has a finite sum for its paper's λ_k. Ha's needs light
      // tails.
      const double bound = options.model == AstroDfModel::kDiagonal
                               ? 2 * std::exp(-lambda / 2)
                               : 1 / lambda;
      errors.exceedances.Add((std::abs(error) >= 1 ? 1 : 0) - bound);
    }
  }
  return errors;
}

template <AstroDfModel kModel>
void ErrorsVanish(Trial& trial) {
  AstroDfOptions options = Listing(kModel);
  const Errors errors = MeasureErrors(trial, options, 400);
  options.kappa = 1.5;
  const Errors lax = MeasureErrors(trial, options, 200);
  options = Listing(kModel);
  options.radius_power = 1;
  // A sample of 50 or more overshoots by a few percent.
  trial.Check("E error² λ / (κΔ²)²", errors.squares.estimate(),
              {1, Relation::kEqual, 0.05},
              {"a tolerance 1.5 times as wide", lax.squares.estimate()});
  trial.Check("P(error ≥ κΔ²) less its summable bound",
              errors.exceedances.estimate(), {0, Relation::kAtMost},
              {"Δ in place of Δ²",
               MeasureErrors(trial, options, 50).exceedances.estimate()});
}

void ModelGradient(Trial& trial) {
  const auto slope = [&](const AstroDfOptions& options) {
    return MeasureMean(trial.Scaled(60), [&](int) {
      const Landscape landscape = trial.Draw(Rippled());
      std::vector<double> calls;
      std::vector<double> errors;
      for (const Pass& pass :
           Watch(WithAdditiveNoise(landscape, 1, 0.05), options,
                 {.budget = 30'000, .seed = trial.NewSeed()},
                 [](const Pass& seen) { return seen.iteration == 60; })) {
        calls.push_back(static_cast<double>(pass.calls));
        errors.push_back(
            (Vector::Map(pass.gradient.data(), std::ssize(pass.gradient)) -
             landscape.Gradient(pass.x))
                .norm());
      }
      return LogLogSlope(calls, errors);
    });
  };
  const Control control = {
      "a sample that never grows",
      slope(WithFixedSample(Listing(AstroDfModel::kDiagonal)))};
  for (const auto& [name, model] : kModels) {
    trial.Check(absl::StrCat(name, ": its error against calls"),
                slope(Listing(model)), kFalls, control);
  }
}

void EventuallySucceeds(Trial& trial) {
  const auto failures = [&](AstroDfModel model, double mu) {
    AstroDfOptions options = Listing(model);
    options.mu = mu;
    return MeasureMean(trial.Scaled(30), [&](int) {
      RunningMoments failed;
      for (const Pass& pass :
           Watch(WithAdditiveNoise(trial.Draw(Rippled()), 1, 1e-4), options,
                 {.budget = 30'000, .seed = trial.NewSeed()},
                 [](const Pass& seen) { return seen.iteration == 40; })) {
        if (pass.iteration > 5) failed.Add(pass.moved ? 0 : 1);
      }
      return failed.mean();
    });
  };
  // The proof's (5.19) needs μ times the curvature, here up to 9.4, to be
  // small.
  const Control control = {"no contraction loop",
                           failures(AstroDfModel::kLinear, 1e30)};
  for (const auto& [name, model] : kModels) {
    trial.Check(absl::StrCat(name, ": share of late iterations that fail"),
                failures(model, 0.04), {0, Relation::kAtMost}, control);
  }
}

void Supermartingale(Trial& trial) {
  // The proof asks for a v near 1, and for errors that are small beside Δ².
  constexpr double kWeight = 0.98;
  AstroDfOptions options = Listing(AstroDfModel::kDiagonal);
  options.mu = 1;
  options.kappa = 0.02;
  const auto drift = [&](const AstroDfOptions& listing) {
    return MeasureMean(trial.Scaled(100), [&](int) {
      const std::vector<Pass> passes =
          Watch(WithAdditiveNoise(trial.Draw(Rippled()), 1, 1e-4), listing,
                {.budget = 20'000, .seed = trial.NewSeed()},
                [](const Pass& pass) { return pass.iteration == 60; });
      const auto tau = [](const Pass& pass) {
        return kWeight * (pass.moved ? pass.at_candidate : pass.at_x).mean +
               (1 - kWeight) * pass.next_radius * pass.next_radius;
      };
      // Any algorithm gains at first.
      RunningMoments changes;
      for (size_t k = (passes.size() + 1) / 2; k < passes.size(); ++k) {
        // Counting a rare large fall as a small one only weakens the evidence.
        changes.Add(std::max(-0.1, (tau(passes[k]) - tau(passes[k - 1])) /
                                       std::pow(passes[k].radius, 2)));
      }
      return changes.mean();
    });
  };
  // θ is half of what a failed iteration gains by its smaller radius.
  const double theta = (1 - kWeight) * (1 - std::pow(*options.shrink, 2)) / 2;
  trial.Check("late changes in τ, over Δ²", drift(options),
              {-theta, Relation::kBelow},
              {"a radius that never shrinks", drift(WithFixedRadius(options))});
}

// The true gradient's length against calls: its slope, and its mean logarithm.
struct Progress {
  RunningMoments slope;
  RunningMoments level;
};

Progress MeasureProgress(Trial& trial, const Solver& solver, bool common,
                         std::optional<Sampler> sampler = {}) {
  // From after the pilot runs, to before the budget limits a sample.
  const std::vector<double> calls = Geometric(2500, 1.4, 10);
  Progress progress;
  for (int batch = 0; batch < trial.Scaled(160); ++batch) {
    const Landscape landscape = trial.Draw(Rippled());
    const auto length = [&](const IterationRecord& record) {
      return landscape.Gradient(record.x).norm();
    };
    const auto records =
        Trace(common ? WithCommonNoise(landscape, 0.3)
                     : WithAdditiveNoise(landscape, 2, 0.3),
              solver,
              {.budget = 60'000, .seed = trial.NewSeed(), .sampler = sampler});
    progress.slope.Add(SlopeInCalls(records, calls, length));
    RunningMoments logs;
    for (const double limit : calls) {
      logs.Add(std::log(length(LastWithin(records, limit))));
    }
    progress.level.Add(logs.mean());
  }
  return progress;
}

template <bool kCommon>
void DefaultsConverge(Trial& trial) {
  const Control control = {
      "a sample that never grows",
      MeasureProgress(
          trial,
          DiagonalAstroDf({.lambda_growth = 0, .precision = 1e30, .signal = 0}),
          kCommon)
          .slope.estimate()};
  const Progress full = MeasureProgress(trial, AstroDf(), kCommon);
  const Progress plain = MeasureProgress(trial, DiagonalAstroDf(), kCommon);
  const Progress stratified =
      MeasureProgress(trial, StratifiedAstroDf(), kCommon);
  // The listing's worst case of ε^-6 calls.
  constexpr Theory kOrder = {-1.0 / 6, Relation::kAtMost};
  trial.Check("`astro-df`: true gradient against calls", full.slope.estimate(),
              kOrder, control);
  trial.Check("`astro-df-diagonal`: the same", plain.slope.estimate(), kOrder,
              control);
  // With two inputs it is ε^-4.
  trial.Check("`sastro-df`: the same", stratified.slope.estimate(),
              {-1.0 / 4, Relation::kAtMost}, control);
  const auto less_plain = [&](const Progress& other) {
    const Estimate base = plain.level.estimate();
    return Estimate{other.level.mean() - base.mean,
                    other.level.estimate().variance + base.variance,
                    base.degrees_of_freedom};
  };
  trial.Check("`sastro-df`: log of its gradient over the diagonal's",
              less_plain(stratified), {0, Relation::kBelow},
              {"iid points in its place",
               less_plain(MeasureProgress(trial, StratifiedAstroDf(), kCommon,
                                          Sampler::kIid))});
}

}  // namespace

std::vector<Claim> AstroDfClaims() {
  constexpr const char* kDefaults = "the listing's orders, at the defaults";
  return {
      {"astro_df_converges", "Shashaani, Theorems 5.2 and 5.6", Converges},
      {"astro_df_errors_vanish", "Shashaani, Lemma 5.1",
       ErrorsVanish<AstroDfModel::kLinear>},
      {"diagonal_astro_df_errors_vanish", "Ha, Theorem 7",
       ErrorsVanish<AstroDfModel::kDiagonal>},
      {"astro_df_model_gradient_converges", "Shashaani, Lemma 5.3",
       ModelGradient},
      {"astro_df_eventually_succeeds", "Shashaani, Theorem 5.4",
       EventuallySucceeds},
      {"astro_df_is_a_supermartingale", "Ha, Theorem 8", Supermartingale},
      {"astro_df_defaults_in_independent_noise", kDefaults,
       DefaultsConverge<false>},
      {"astro_df_defaults_in_common_noise", kDefaults, DefaultsConverge<true>}};
}

}  // namespace stratopt
