#include "stratopt/sampling/cor_cfd.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "stratopt/base/status_macros.h"
#include "stratopt/sampling/quantiles.h"

namespace stratopt {
namespace {

// A residual beyond this many standard errors is lack of fit, not noise.
constexpr double kLargestResidual = 5;

// The bootstrap's mean of a mean, and its variance times n^2, whose closed form
// is the sum of squared deviations.
struct Bootstrap {
  double mean;
  double squares;
};

double SumOfSquares(const RunningMoments& moments) {
  return moments.count() > 1
             ? moments.variance() * static_cast<double>(moments.count() - 1)
             : 0;
}

Bootstrap Resample(const std::vector<double>& values, int64_t resamples,
                   Stream& stream) {
  const auto count = static_cast<double>(values.size());
  RunningMoments means;
  for (int64_t resample = 0; resample < resamples; ++resample) {
    RunningMoments drawn;
    for (size_t i = 0; i < values.size(); ++i) {
      drawn.Add(values[stream.Bits() % values.size()]);
    }
    means.Add(drawn.mean());
  }
  return {means.mean(), means.variance() * count * count};
}

struct WeightedPoint {
  double x;
  double y;
  double weight;
};

struct Line {
  double intercept;
  double slope;
};

// Least squares. The line is level unless two points differ in x.
Line FitLine(std::span<const WeightedPoint> points) {
  double total = 0;
  double mean_x = 0;
  double mean_y = 0;
  double squares = 0;
  double products = 0;
  for (const auto& [x, y, weight] : points) {
    total += weight;
    const double gap = x - mean_x;
    mean_x += gap * weight / total;
    mean_y += (y - mean_y) * weight / total;
    squares += weight * gap * (x - mean_x);
    products += weight * gap * (y - mean_y);
  }
  if (points.size() < 2 || !(squares > 0)) return {mean_y, 0};
  // Stored runs replay only if this rounds as a variance times its divisor.
  const auto freedom = static_cast<double>(points.size() - 1);
  const double slope = products / (squares / freedom * freedom);
  return {mean_y - slope * mean_x, slope};
}

}  // namespace

// mean quotient = derivative + bias * step^order, with noise sigma^2 / (2
// step^2).
struct CorCfd::Fit {
  double derivative = 0;
  double bias = 0;
  double noise_variance = 0;
  double longest_step = 0;
  int64_t pairs = 0;
};

absl::StatusOr<CorCfd> CorCfd::Create(double x, std::span<const double> steps,
                                      const CorCfdOptions& options) {
  if (options.resamples < 0 || options.resamples == 1) {
    return Invalid("resamples must be 0 or at least 2, not ",
                   options.resamples);
  }
  for (const double step : steps) {
    STRATOPT_RETURN_IF_ERROR(CheckDifference(x, step, options.bounds));
  }
  if (steps.empty() || std::ranges::min(steps) == std::ranges::max(steps)) {
    return Invalid("Cor-CFD needs at least two different steps");
  }

  CorCfd estimator(options);
  const auto [lower, upper] = options.bounds;
  const double longest =
      std::min(std::ranges::max(steps), upper / 2 - lower / 2);
  const double room = std::min(x - lower, upper - x);
  const bool one_sided = room < longest / 4;
  const double shrink =
      (one_sided ? longest : std::min(longest, room)) / std::ranges::max(steps);
  estimator.bias_order_ = one_sided ? 1 : 2;
  Interval window = options.bounds;
  if (one_sided) (x - lower < upper - x ? window.lower : window.upper) = x;
  // One side of x may be a little narrower than the whole interval.
  const double fit =
      std::min(1.0, (window.upper / 2 - window.lower / 2) / longest);
  estimator.groups_.reserve(steps.size());
  for (const double step : steps) {
    estimator.groups_.push_back(
        {DifferencePair::Around(x, step * shrink * fit, window)});
  }
  return estimator;
}

void CorCfd::AddPairs(absl::FunctionRef<double(double)> function,
                      int64_t count) {
  for (int64_t i = 0; i < count; ++i) {
    const double below = function(pair(next_step_).below);
    Add(next_step_, below, function(pair(next_step_).above));
    next_step_ = (next_step_ + 1) % groups_.size();
  }
}

void CorCfd::Add(size_t k, double value_below, double value_above) {
  Group& group = groups_[k];
  const double quotient = group.pair.Quotient(value_below, value_above);
  if (!std::isfinite(quotient)) return;
  group.moments.Add(quotient);
  if (options_.resamples > 0) group.quotients.push_back(quotient);
}

CorCfd::Fit CorCfd::Regress() const {
  Fit fit;
  Stream stream(options_.seed);
  std::vector<WeightedPoint> means;
  bool weighted = options_.weighted_fit;
  for (const Group& group : groups_) {
    if (group.moments.count() == 0) continue;
    const Bootstrap bootstrap =
        options_.resamples > 0
            ? Resample(group.quotients, options_.resamples, stream)
            : Bootstrap{group.moments.mean(), SumOfSquares(group.moments)};
    const double step = group.pair.step();
    const auto count = static_cast<double>(group.moments.count());
    means.push_back({std::pow(step, bias_order_), bootstrap.mean,
                     count * count / bootstrap.squares});
    weighted = weighted && std::isnormal(means.back().weight);
    // Weighted least squares through the origin comes to this pooling.
    fit.noise_variance += 2 * step * step * bootstrap.squares;
    fit.longest_step = std::max(fit.longest_step, step);
    fit.pairs += group.moments.count();
  }
  fit.noise_variance /= static_cast<double>(fit.pairs - std::ssize(means));
  if (!weighted) {
    for (WeightedPoint& mean : means) mean.weight = 1;
  }
  const Line line = FitLine(means);
  fit.derivative = line.intercept;
  fit.bias = line.slope;
  return fit;
}

CorCfdEstimate CorCfd::estimate() const {
  const Fit fit = Regress();
  if (fit.pairs == 0) return {NAN, NAN, NAN, NAN, NAN, 0};
  // With no noise the best step is zero, where the fit itself is the answer.
  if (!(fit.noise_variance > 0)) {
    return {fit.derivative, fit.noise_variance, 0,
            fit.bias,       fit.noise_variance, fit.pairs};
  }

  // With no bias it is infinite, but no quotient is as exact as that would
  // claim.
  const auto pairs = static_cast<double>(fit.pairs);
  const double best = std::min(
      options_.extrapolate && fit.bias != 0 ? HUGE_VAL : fit.longest_step,
      std::pow(std::sqrt(fit.noise_variance / (2 * bias_order_ * pairs)) /
                   std::abs(fit.bias),
               1 / (bias_order_ + 1)));
  double sum = 0;
  double squares = 0;
  for (const Group& group : groups_) {
    if (group.moments.count() == 0) continue;
    const auto count = static_cast<double>(group.moments.count());
    const double step = group.pair.step();
    const double limit = options_.limit_residuals
                             ? kLargestResidual *
                                   std::sqrt(fit.noise_variance / (2 * count)) /
                                   step
                             : HUGE_VAL;
    // As the noise vanishes, step / best would magnify lack of fit without
    // bound.
    const double residual =
        std::clamp(group.moments.mean() - fit.derivative -
                       fit.bias * std::pow(step, bias_order_),
                   -limit, limit);
    const double scale = step / best;
    sum += scale * count * residual;
    squares += scale * scale *
               (SumOfSquares(group.moments) + count * residual * residual);
  }
  return {.derivative = fit.derivative +
                        fit.bias * std::pow(best, bias_order_) + sum / pairs,
          .sample_variance = (squares - sum * sum / pairs) / (pairs - 1),
          .step = best,
          .bias_coefficient = fit.bias,
          .noise_variance = fit.noise_variance,
          .pairs = fit.pairs};
}

std::vector<double> PilotSteps(double scale, int64_t pairs) {
  std::vector<double> steps = {0.2, 0.4, 0.6, 0.8, 1.0};
  const double pairs_per_step = std::max(1.0, static_cast<double>(pairs) / 5);
  for (double& step : steps) step *= scale * std::pow(pairs_per_step, -0.1);
  return steps;
}

std::vector<double> RandomPilotSteps(size_t count, double deviation,
                                     Stream& stream, double cutoff) {
  const double kept = std::erfc(cutoff / std::numbers::sqrt2) / 2;
  std::vector<double> steps(count);
  for (double& step : steps) {
    step = -deviation * NormalQuantile(kept * stream.Uniform());
  }
  return steps;
}

}  // namespace stratopt
