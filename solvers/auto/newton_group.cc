#include "stratopt/solvers/auto/newton_group.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "stratopt/solvers/auto/constants.h"

namespace stratopt {
namespace {

using namespace auto_constants;  // NOLINT(google-build-using-namespace)
using Eigen::ArrayXd;
using Eigen::Index;

// Probes that double this often without seeing any change have nothing to find.
constexpr int kMostFlatSteps = 12;

// The typical probe's bend, or a share of its slope where that is larger.
double FirstLevel(const Reading& reading) {
  ArrayXd levels = reading.bends.abs().max(
      kFirstLevelShare *
      reading.slopes.abs().max(std::sqrt(reading.noise.slope / 2)));
  std::sort(levels.begin(), levels.end());
  return levels[levels.size() / 2] > 0 ? levels[levels.size() / 2]
                                       : levels.maxCoeff();
}

}  // namespace

NewtonGroup::NewtonGroup(const AutoOptions& options, Search& search,
                         const Fold& fold, Index first, Index size)
    : options_(options),
      search_(search),
      fold_(fold),
      first_(first),
      size_(size),
      total_scenarios_(static_cast<double>(search.evaluator().budget()) /
                       static_cast<double>(2 * search.space().dimension() + 1)),
      metric_(size, options.initial_step.value_or(
                        kFirstProbeShare * search.space().first_step())) {}

bool NewtonGroup::Step(Position& position) {
  for (Index i = first_; i < first_ + size_; ++i) {
    const double travelled =
        std::abs(position.point[i] - search_.space().start()[i]);
    const double leash =
        std::min(kLeash * (search_.space().length() + travelled),
                 1e3 * search_.space().longest_step());
    metric_.Confine(i - first_,
                    std::min(leash, fold_.Reach(i, position.point[i])));
  }
  const int64_t scenarios = ScenarioCount();
  const auto count = static_cast<double>(scenarios);
  std::optional<std::vector<Sample>> samples = Probe(position, scenarios);
  if (!samples) return false;
  blocked_ = !samples->front().feasible();
  if (blocked_) {
    position.point = position.last_good;
    metric_.Stretch(0.5);
    return true;
  }
  const Reading reading(*samples, level_);
  position.last_good = position.point;
  position.sample = std::move(samples->front());
  blocked_ = reading.met_infeasible;

  const bool flat = reading.slopes.isZero(0) && reading.bends.isZero(0) &&
                    reading.noise.slope == 0;
  flat_steps_ = flat && !blocked_ ? flat_steps_ + 1 : 0;
  if (flat) {
    metric_.Stretch(blocked_ ? 0.5 : 2.0);
    return true;
  }
  if (level_ == 0) level_ = FirstLevel(reading);
  signal_gain_ = SignalGain(reading, count);
  steps_without_noise_reading_ =
      scenarios > 1 ? 0 : steps_without_noise_reading_ + 1;
  if (scenarios > 1) {
    TrackNoise(reading);
    if (!TestSmoothness(position, *samples)) return false;
  }

  const double gain =
      std::max(signal_gain_, std::min(1.0, count * StableGain()));
  const ArrayXd ratios = BendRatios(reading, count, gain);
  // Only now, so that a rare large bend cannot lower its own weight.
  if (scenarios > 1) TrackVariation(reading);

  // Newton's step, but never far past a probe, nor past the minimum that a
  // probe's own bend shows.
  const double longest =
      smoothness_.smooth() ? kLongestSmoothStep : kLongestStep;
  const Vector step =
      (-gain * reading.slopes / (level_ * ratios).max(gain * reading.bends))
          .min(longest)
          .max(-longest);
  const bool check =
      options_.line_search && gain > kCheckedGain && step.norm() > kCheckedStep;
  const double taken =
      Move(position, metric_.probes() * step, check, signal_gain_ > kBoldGain);
  Reshape(position, ratios, Zoom(signal_gain_ > 0 ? taken * step.norm() : 0));
  return true;
}

bool NewtonGroup::finished() const {
  return below_rounding_ || flat_steps_ >= kMostFlatSteps ||
         radius() < search_.space().shortest_step();
}

Sample NewtonGroup::At(const Position& position, const Vector& move,
                       const Scenarios& scenarios) const {
  Vector point = position.point;
  point.segment(first_, size_) += move;
  return search_.evaluator().NewSample(fold_.IntoBox(std::move(point)),
                                       scenarios);
}

std::optional<std::vector<Sample>> NewtonGroup::Probe(const Position& position,
                                                      int64_t count) {
  // The first probes follow the axes, since variables differ most in scale.
  if (noise_readings_ > 0) {
    metric_.Turn(search_.stream());
  }
  const Scenarios scenarios = search_.evaluator().NextScenarios(count);
  std::vector<Sample> samples;
  samples.reserve(2 * size_ + 1);
  samples.push_back(At(position, Vector::Zero(size_), scenarios));
  for (Index j = 0; j < size_; ++j) {
    samples.push_back(At(position, metric_.probes().col(j), scenarios));
    samples.push_back(At(position, -metric_.probes().col(j), scenarios));
  }
  if (!search_.evaluator().Grow(samples, count)) return std::nullopt;
  return samples;
}

double NewtonGroup::BudgetLeft() const {
  return static_cast<double>(search_.evaluator().remaining()) /
         static_cast<double>(search_.evaluator().budget());
}

double NewtonGroup::ScheduledGain() const {
  // A gain that falls to zero averages over the run's later scenarios
  // almost as well as 1 / k does, and does not depend on the Hessian being
  // right.
  return kGain * std::pow(total_scenarios_ / kTypicalScenarios, -kGainDecay) *
         (options_.anneal ? std::pow(BudgetLeft(), kAnnealPower) : 0.5);
}

double NewtonGroup::StableGain() const {
  const double gain = ScheduledGain();
  if (!smoothness_.smooth()) return gain;
  return gain /
         (1 + kStability * gain * static_cast<double>(size_) * bend_variation_);
}

bool NewtonGroup::TestSmoothness(const Position& position,
                                 std::span<const Sample> samples) {
  const bool matters = noise_.bend() > kTestedVariation * level_ * level_;
  if (!search_.evaluator().common_noise() || !matters || !smoothness_.Due()) {
    return true;
  }
  const Sample& center = position.sample;
  const Vector half = metric_.probes().col(0) / 2;
  std::array halves = {At(position, half, center.scenarios),
                       At(position, -half, center.scenarios)};
  if (!search_.evaluator().Grow(halves, center.size())) return false;
  smoothness_.Observe(center, samples.subspan(1, 2), halves);
  return true;
}

int64_t NewtonGroup::ScenarioCount() const {
  // It takes two to measure the noise, which need not be done often while it is
  // negligible.
  int64_t count =
      signal_gain_ > kNoiselessGain && steps_without_noise_reading_ < 3 ? 1 : 2;
  while (signal_gain_ == 0 && noise_readings_ > 8 && count < 32 &&
         static_cast<double>(count) * ScheduledGain() < kLeastGain) {
    count *= 2;
  }
  return std::max(count, options_.scenarios);
}

void NewtonGroup::TrackNoise(const Reading& reading) {
  const double weight = std::max(
      1 / static_cast<double>(++noise_readings_),
      std::min(2.0 / 3, kNoiseWeight * std::sqrt(static_cast<double>(size_))));
  for (double NoiseLevels::* part :
       {&NoiseLevels::slope, &NoiseLevels::shared_bend,
        &NoiseLevels::own_bend}) {
    noise_.*part = std::lerp(noise_.*part, reading.noise.*part, weight);
  }
  slope_noise_ = std::lerp(slope_noise_, reading.noise.slope, weight / 4);
  value_noise_ = std::lerp(value_noise_, reading.value_noise, weight / 4);
}

void NewtonGroup::TrackVariation(const Reading& reading) {
  const double variation = reading.noise.bend() / (level_ * level_);
  bend_variation_ = std::lerp(
      bend_variation_, std::min(kMostVariation, variation),
      std::max(kVariationWeight, 1 / static_cast<double>(noise_readings_)));
}

double NewtonGroup::SignalGain(const Reading& reading, double count) const {
  // Few probes make the test erratic, and a false alarm costs more the more has
  // been averaged.
  const double caution = kSignalOverNoise *
                         (1 + 1 / static_cast<double>(size_)) *
                         (1 + kLateCaution * (1 - BudgetLeft()));
  const double noise =
      caution * std::max(noise_.slope, reading.noise.slope) / count;
  const double signal = reading.slopes.square().mean();
  return signal > noise ? 1 - noise / signal : 0;
}

ArrayXd NewtonGroup::BendRatios(const Reading& reading, double count,
                                double gain) const {
  // A Kalman update: the further the last steps went, the less the bends are
  // known.
  const double drift = gain * level_ * level_;
  const auto trust = [&](double NoiseLevels::* part, double doubt) {
    const double noise = smoothness_.smooth()
                             ? bend_variation_ * level_ * level_
                             : std::max(noise_.*part, reading.noise.*part / 2);
    return doubt / (doubt + noise / count);
  };
  const double mean = reading.bends.mean() / level_;
  const double shape = options_.learn_metric
                           ? trust(&NoiseLevels::own_bend, kShapeDoubt * drift)
                           : 0;
  return (1 +
          trust(&NoiseLevels::shared_bend, kSizeDoubt * drift) * (mean - 1) +
          shape * (reading.bends / level_ - mean))
      .max(kLeastBendRatio)
      .min(kMostBendRatio);
}

double NewtonGroup::Move(Position& position, const Vector& move, bool check,
                         bool bold) {
  if (!check) {
    position.point.segment(first_, size_) += move;
    return 1;
  }
  // On the scenarios just used, so that only the model's errors show.
  const Sample& center = position.sample;
  const double slack =
      kSlack * std::sqrt(noise_.bend() / static_cast<double>(center.size()));
  Sample best;
  double best_rise = 2 * slack;
  double taken = 0;
  for (double multiple = 1;
       multiple >= 1.0 / 16 && multiple <= kLongestMultiple;) {
    Sample trial = At(position, multiple * move, center.scenarios);
    if (!search_.evaluator().Grow(trial, center.size())) break;
    const double rise = Difference(trial, center).mean;
    if (rise <= best_rise - slack) {
      best = std::move(trial);
      best_rise = rise;
      taken = multiple;
    }
    if (taken > 0 && (taken != multiple || multiple < 1 || !bold)) break;
    multiple *= taken > 0 ? 2 : 0.5;
  }
  if (taken > 0) {
    position.point.segment(first_, size_) += taken * move;
    position.last_good = position.point;
    position.sample = std::move(best);
  }
  return taken;
}

double NewtonGroup::WantedLevel() const {
  if (smoothness_.smooth()) {
    // No width beats this noise, so just keep the probes as long as the steps.
    return kSmoothProbeOverStep * std::sqrt(noise_.slope) *
           std::max(kLeastSmoothGain, StableGain());
  }
  // Wide probes beat the noise and narrow ones are unbiased, so aim for a bend
  // that is just measurable, and less as more is averaged. Common numbers
  // shrink the noise with the probes, and then the probes become as short as
  // they allow.
  const auto size = static_cast<double>(size_);
  const double kept =
      search_.evaluator().common_noise() && value_noise_ > 2 * slope_noise_
          ? 2 * slope_noise_ / value_noise_
          : 1;
  const double noise =
      kSlopeNoiseShare * std::sqrt(noise_.slope) +
      (search_.evaluator().common_noise() ? kCommonBendNoiseShare
                                          : kBendNoiseShare) *
          std::max(kLeastNoiseKept, std::pow(kept, kNoiseKeptPower)) *
          std::sqrt(noise_.bend());
  return noise *
         std::pow(total_scenarios_ / kTypicalScenarios, -kLevelBudgetPower) *
         std::pow(std::max(0.05, 1 - BudgetLeft()), -kLevelProgressPower) *
         std::pow(size / 4, kLevelSizePower);
}

double NewtonGroup::Zoom(double step_length) const {
  if (!options_.adapt_level) return 1;
  const auto size = static_cast<double>(size_);
  const double for_noise = std::pow(WantedLevel() / level_, kZoomRate);
  const double for_travel = std::sqrt(
      step_length / (kSteadyStep * std::pow(size, kSteadyStepSizePower)));
  return std::clamp(std::max(for_noise, for_travel), kLeastZoom, kMostZoom);
}

void NewtonGroup::Reshape(const Position& position, const ArrayXd& ratios,
                          double zoom) {
  const ArrayXd factors = zoom / ratios.sqrt();
  metric_.Stretch(factors);
  level_ *= zoom * zoom;
  below_rounding_ = level_ < 4 * std::numeric_limits<double>::epsilon() *
                                 std::abs(position.sample.moments.mean());
  if (!search_.evaluator().common_noise()) return;
  const double variance_factor = std::exp(2 * factors.log().mean());
  noise_ = {variance_factor * noise_.slope,
            variance_factor * noise_.shared_bend,
            variance_factor * noise_.own_bend};
}

}  // namespace stratopt
