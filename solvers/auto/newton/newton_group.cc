#include "stratopt/solvers/auto/newton/newton_group.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <utility>

#include "stratopt/solvers/auto/common/random_turn.h"
#include "stratopt/solvers/auto/newton/step_check.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

// The typical probe's second difference, or its slope where that is larger.
double FirstCurvature(const Reading& reading) {
  return Typical(reading.second_differences.abs()
                     .max(reading.slopes.abs())
                     .max(std::sqrt(reading.noise.slope / 2)));
}

}  // namespace

NewtonGroup::NewtonGroup(Context& context,
                         const BoxTransformation& transformation, Index first,
                         const Ellipsoid& ellipsoid, const Handover& from,
                         RunningLimits* limits)
    : context_(context),
      transformation_(transformation),
      first_(first),
      ellipsoid_(ellipsoid.radii().leftCols(
          RadiiPerRound(context, ellipsoid.dimension()))),
      waiting_(ellipsoid.radii().rightCols(ellipsoid.dimension() - size())),
      limits_(limits),
      schedule_(context_.settings, context.options.anneal, from.scenarios),
      failures_(rows()),
      stationarity_(size(), from.from_warm_start ? from.scenarios : 0),
      ahead_(context),
      drift_(Vector::Zero(size())) {}

// A step after every few probes is far more stable than one after them all. But
// shared scenarios are worth most where every radius has them.
Index NewtonGroup::RadiiPerRound(const Context& context, Index radii) {
  const NewtonSettings& settings = context.settings.newton;
  if (radii <= settings.few_radii ||
      context.noise.objective() == NoiseFound::kCommon) {
    return radii;
  }
  return std::min(radii, std::max<Index>({settings.radii_per_round,
                                          context.search.batch() / 2,
                                          context.limited ? radii / 6 : 0}));
}

Ellipsoid NewtonGroup::ellipsoid() const {
  Matrix radii(rows(), size() + waiting_.cols());
  radii << ellipsoid_.radii(), waiting_;
  return Ellipsoid(std::move(radii));
}

void NewtonGroup::ChooseRadii(const Vector& x) {
  const Index count = size();
  if (!ends_cycle()) {
    waiting_turns_ -= count;

    Matrix radii(rows(), count + waiting_.cols());
    radii << waiting_, ellipsoid_.radii();
    ellipsoid_ = Ellipsoid(radii.leftCols(count));
    waiting_ = radii.rightCols(waiting_.cols());
    return;
  }
  Ellipsoid whole = ellipsoid();
  if (share() < 1 && (rounds_ > 0 || dense())) {
    whole.Transform(RandomTurn(whole.dimension(), context_.search.stream()));
  }
  // A probe in a random direction moves each variable by only a part of this.
  const double spread =
      dense() ? std::sqrt(static_cast<double>(whole.dimension())) : 1;
  const ArrayXd wanted = whole.Extents();
  Vector reach = transformation_.Reach(x, context_.settings.common.room_share);
  if (limits_ != nullptr) {
    reach = context_.Extents(x, context_.settings.common.room_share);
  }
  whole.Confine(context_.Extents(x, settings_.longest_probe)
                    .cwiseMin(reach)
                    .segment(first_, rows()) *
                spread);
  // If every probe is cut short, the target is out of reach.
  target_curvature_ *= (wanted > 0)
                           .select(whole.Extents().array() / wanted, 0.0)
                           .square()
                           .maxCoeff();
  ellipsoid_ = Ellipsoid(whole.radii().leftCols(count));
  waiting_ = whole.radii().rightCols(waiting_.cols());
  waiting_turns_ = waiting_.cols();
}

Task<> NewtonGroup::Round(Position& position) {
  ChooseRadii(transformation_.IntoBox(position.iterate));
  count_ = ScenarioCount();
  // A simplex takes half the calls, but shows no second differences and no
  // hidden constraints.
  const bool measures =
      Measuring() || Careful() || context_.search.failed_calls() > 0 ||
      context_.options.scenarios > 1 || context_.search.batch() > 1 ||
      share() < 1 || limits_ != nullptr;
  Reading reading;
  if (Steady() || !ahead_.empty()) {
    reading = co_await ReadAhead(position);
  } else if (measures) {
    reading = co_await ReadPairs(position);
  } else {
    reading = co_await ReadSimplex(position);
  }
  const bool pairs = reading.second_differences.size() > 0;
  if (!context_.running()) co_return;
  ++rounds_;
  blocked_ = reading.met_boundary;
  if (std::isnan(reading.value) && !reading.slopes.allFinite()) co_return;
  if (std::isnan(reading.value) &&
      std::pow(failures_.share(), count_) < settings_.blocked_chance) {
    blocked_ = true;
    position.iterate = position.average = position.anchor;
    drift_.setZero();
    Stretch(ArrayXd::Constant(size(), 0.5));
    co_return;
  }
  if (!std::isnan(reading.value)) position.value = reading.value;
  flat_rounds_ = pairs && reading.Flat() && !blocked_ ? flat_rounds_ + 1 : 0;
  if (pairs && reading.Flat() &&
      (target_curvature_ == 0 || !context_.noise.noisy())) {
    ellipsoid_.Stretch(blocked_ ? 0.5 : 2.0);
    co_return;
  }
  stationarity_.Note(reading.slopes, static_cast<double>(count_), noise_.slope,
                     static_cast<double>(noise_readings_ * size()));
  co_await Step(reading, position);
}

std::optional<Next> NewtonGroup::Ending(const Position& position) const {
  if (flat_rounds_ >= settings_.most_flat_rounds &&
      context_.noise.objective() == NoiseFound::kNone) {
    return Next::kFlat;
  }
  // Under limits, models follow slopes that stand out from the noise far
  // better.
  if (stationarity_.refuted() || clear_cycles_ > settings_.most_clear_cycles) {
    return Next::kFirstDesign;
  }
  if (failures_.exceeded()) return Next::kBlocked;
  if (!context_.Negligible(ellipsoid().Extents(), first_) &&
      !(target_curvature_ > 0 &&
        BelowRounding(target_curvature_, position.value))) {
    return std::nullopt;
  }
  return blocked_ ? Next::kBlocked : Next::kConverged;
}

Vector NewtonGroup::PointAt(const Position& position,
                            const Vector& offset) const {
  Vector point = position.iterate;
  point.segment(first_, rows()) += offset;
  return transformation_.IntoBox(std::move(point));
}

bool NewtonGroup::Careful() const {
  return signal_ > settings_.careful_signal ||
         target_curvature_ >
             settings_.careful_curvature * std::sqrt(noise_.value);
}

// A round's mean second difference also stands for the radii that wait.
void NewtonGroup::AdoptCurvature(const Reading& reading) {
  if (target_curvature_ == 0) {
    target_curvature_ = settings_.first_curvature * FirstCurvature(reading);
  }
  if (share() == 1) return;
  const double mean = reading.second_differences.mean();
  if (rounds_ == 1) {
    target_curvature_ = std::max(target_curvature_, mean);
  } else if (dense()) {
    const double weight = std::max(1 / static_cast<double>(rounds_), share());
    target_curvature_ = std::max(target_curvature_ / 2,
                                 std::lerp(target_curvature_, mean, weight));
  }
}

// Returns how far it is travelling, in radii. Under limits no step is checked,
// and steps to and fro among the faces must not pass for travel, or they would
// lengthen the probes for ever.
double NewtonGroup::Move(const Vector& step, double gain, Position& position) {
  const Vector before = position.iterate;
  position.iterate.segment(first_, rows()) += ellipsoid_.radii() * step;
  drift_ += step;
  if (limits_ == nullptr) return step.norm();
  position.iterate = limits_->Restrict(position.iterate, gain);
  const Vector move = position.iterate - before;
  clear_cycles_ =
      signal_ > settings_.careful_signal ? clear_cycles_ + share() : 0;
  if (velocity_.size() == 0) velocity_ = move;
  velocity_ += settings_.velocity_weight * (move - velocity_);
  return std::min(step.norm(), ellipsoid().ToUnits(velocity_).norm());
}

Task<> NewtonGroup::Step(const Reading& reading, Position& position) {
  const bool pairs = reading.second_differences.size() > 0;
  const auto count = static_cast<double>(count_);
  const auto dimension = static_cast<double>(size());
  const double mean_square = reading.slopes.square().mean();
  AdoptCurvature(reading);
  if (pairs) {
    signal_ = schedule_.Signal(
        mean_square, std::max(noise_.slope, reading.noise.slope) / count,
        dimension * (noise_readings_ > 1 ? 2 : 1));
  }
  const double gain =
      std::max(signal_, std::min(schedule_.Gain(count_) *
                                     (share() < 1 ? settings_.sliced_gain : 1),
                                 StableGain()));
  const ArrayXd ratios =
      pairs ? CurvatureRatios(reading, gain) : ArrayXd::Ones(size());
  // Newton's step, but never past a probe, nor past the minimum that a
  // probe's own second difference shows.
  ArrayXd second_differences = target_curvature_ * ratios;
  if (pairs) {
    const double error =
        dense() ? 2 * std::sqrt(noise_.second_difference / count) : 0;
    second_differences =
        second_differences.max(gain * (reading.second_differences - error));
  }
  Vector step = (-gain * reading.slopes / second_differences).min(1).max(-1);
  const Goal& goal = context_.goal;
  const double failure_slope = failures_.Restrict(
      position.iterate.segment(first_, rows()), ellipsoid_,
      goal.limits_failures() ? goal.failure_limit() : 1, step);
  if (failure_slope > 0) signal_ = 0;
  const double travel = Move(step, gain, position);
  estimated_gap_ =
      dimension / share() *
      (signal_ * mean_square + noise_.slope / (1 + schedule_.scenarios())) /
      (2 * target_curvature_);

  context_.decrease += signal_ * target_curvature_ * step.squaredNorm() / 2;

  const double weight = schedule_.Advance(count * share(), signal_ * share());
  if (pairs) {
    // Scenarios that are flat here ask for wider probes, not narrower.
    const double radius_factor =
        reading.Flat() ? 1 : RadiusFactor(travel, failure_slope);
    // At the limit it is the failures, not the second differences, that size
    // the probes.
    const double factor = std::pow(radius_factor, share());
    Stretch(failure_slope > 0 ? ArrayXd::Constant(size(), factor).eval()
                              : factor / ratios.sqrt());
    waiting_ *= factor;
    target_curvature_ *= factor * factor;
  }
  const bool check = context_.options.line_search && failure_slope == 0 &&
                     limits_ == nullptr &&
                     (Careful() || drift_.norm() > settings_.longest_unchecked);
  if (check) {
    co_await Check(position);
  } else {
    position.center.reset();
  }
  auto average = position.average.segment(first_, rows());
  average += (signal_ > settings_.careful_signal || context_.search.noise_free()
                  ? 1
                  : weight) *
             (position.iterate.segment(first_, rows()) - average);
}

// Noise makes the iterate wander. Where scenarios curve very differently, that
// in turn feeds the noise, unless what the wandering costs stays below it.
double NewtonGroup::StableGain() const {
  if (context_.noise.objective() != NoiseFound::kCommon ||
      noise_readings_ < kFewDegrees || noise_.slope == 0) {
    return 1;
  }
  const double cost = static_cast<double>(size()) * noise_.slope /
                      (4 * target_curvature_ * static_cast<double>(count_));
  return settings_.wandering * std::sqrt(std::max(noise_.value, noise_.slope)) /
         cost;
}

ArrayXd NewtonGroup::CurvatureRatios(const Reading& reading, double gain) {
  // A Kalman update: the further the last steps went, the less the second
  // differences are known.
  curvature_variance_ += settings_.curvature_drift * gain * gain *
                         (share() < 1 && rounds_ > 1 ? share() : 1) *
                         (share() < 1 ? settings_.sliced_drift : 1);
  const double prior =
      curvature_variance_ * target_curvature_ * target_curvature_;
  const double noise =
      std::max(noise_.second_difference, reading.noise.second_difference) /
      static_cast<double>(2 * count_);
  curvature_variance_ *= std::pow(noise / (prior + noise), share());
  ArrayXd second_differences =
      context_.options.learn_metric
          ? reading.second_differences
          : ArrayXd::Constant(size(), reading.second_differences.mean());
  if (dense()) {
    second_differences += target_curvature_ - second_differences.mean();
  }
  // Probes lengthen slowly and shorten fast, since a long one is the risk.
  return (1 + prior / (prior + noise) *
                  (second_differences / target_curvature_ - 1))
      .max(1 / settings_.curvature_factor)
      .min(100);
}

double NewtonGroup::RadiusFactor(double step_length,
                                 double failure_slope) const {
  if (!context_.options.adapt_level) return 1;
  const double most = std::sqrt(settings_.curvature_factor);
  // At the limit, probes must span the rise in failures to measure it.
  if (failure_slope > 0) {
    return std::clamp(std::pow(settings_.failure_slope / failure_slope, 0.25),
                      1 / most, most);
  }
  // Wide probes beat the noise and narrow ones are unbiased, so aim for a
  // second difference that is just measurable, and less as more is averaged.
  // Where widening only adds noise, the value's own noise is the limit.
  const auto dimension = static_cast<double>(size());
  double wanted =
      settings_.target_curvature * std::cbrt(dimension / share()) *
      (share() < 1 ? settings_.sliced_curvature : 1) *
      (std::sqrt(noise_.slope) + std::sqrt(noise_.second_difference));
  if (context_.noise.objective() == NoiseFound::kCommon) {
    // Noise that is new at every point makes second differences vary 12 times
    // as much as slopes, and a kink makes it 4 times.
    const double roughness = std::clamp(
        noise_.second_difference / (3 * noise_.slope + DBL_MIN), 1.0, 4.0);
    const double limit =
        settings_.common_curvature * roughness * std::sqrt(noise_.value);
    wanted = context_.noise.rare() ? limit : std::min(wanted, limit);
  }
  wanted *=
      std::pow(std::max(1.0, schedule_.scenarios()) / settings_.curvature_delay,
               -settings_.curvature_decay);
  const double for_travel =
      signal_ > 0 ? std::sqrt(step_length /
                              (settings_.steady_step * std::cbrt(dimension)))
                  : 0;
  return std::clamp(
      std::max(std::pow(wanted / target_curvature_, 0.25), for_travel),
      1 / most, most);
}

void NewtonGroup::Stretch(const ArrayXd& factors) {
  ellipsoid_.Stretch(factors);
  // Common noise in a difference shrinks with the probes.
  if (context_.noise.objective() != NoiseFound::kCommon) return;
  const double variance_factor = std::exp(2 * factors.log().mean());
  noise_.slope *= variance_factor;
  noise_.second_difference *= variance_factor;
}

Task<> NewtonGroup::Check(Position& position) {
  Oracle& oracle = context_.oracle;
  const Vector move =
      (position.iterate - position.anchor).segment(first_, rows());
  const auto at = [&](double multiple) {
    return PointAt(position, (multiple - 1) * move);
  };
  // The next round's scenarios, so that the step is judged on fresh ones.
  const int64_t count = ScenarioCount();
  if (!position.center) {
    position.center = co_await oracle.SampleAt(at(0), count);
  }
  const double variance = std::min(
      2 * noise_.value, noise_.slope * std::max(1.0, drift_.squaredNorm()) +
                            noise_.second_difference);
  // A step that rests on signal has promised a decrease, so noise is no excuse.
  const double slack = settings_.slack * (1 - signal_) *
                       std::sqrt(variance / static_cast<double>(count));
  CheckedStep checked;
  if (!oracle.interrupted()) {
    checked = co_await CheckStep(oracle, at, *position.center, slack,
                                 signal_ > settings_.bold_signal);
  }
  position.iterate.segment(first_, rows()) += (checked.multiple - 1) * move;
  position.anchor.segment(first_, rows()) =
      position.iterate.segment(first_, rows());
  drift_.setZero();
  if (oracle.interrupted()) co_return;
  if (checked.sample.mostly_worked()) {
    position.value = checked.sample.moments.mean();
  }
  if (checked.multiple == 0) co_await oracle.Recheck(checked.sample.x);
  position.center = std::move(checked.sample);
}

}  // namespace stratopt::internal
