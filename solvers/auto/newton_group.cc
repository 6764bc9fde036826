#include "stratopt/solvers/auto/newton_group.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <utility>

#include "stratopt/base/principal_axes.h"
#include "stratopt/solvers/auto/step_check.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

// Probes that double this often without seeing any change have nothing to find.
constexpr int kMostFlatRounds = 12;
// In radii, how far small steps may add up before they are checked.
constexpr double kLongestUnchecked = 5;
// Where calls fail by chance, this many leave most pairs of probes a scenario.
constexpr int64_t kCountAmidAccidents = 4;
constexpr int64_t kMostForEvents = 256;

// The typical probe's bend, or its slope where that is larger.
double FirstLevel(const Reading& reading) {
  return Typical(reading.bends.abs()
                     .max(reading.slopes.abs())
                     .max(std::sqrt(reading.noise.slope / 2)));
}

}  // namespace

NewtonGroup::NewtonGroup(Context& context, const Fold& fold, Index first,
                         Ellipsoid ellipsoid, const Handover& from)
    : context_(context),
      constants_(context.constants),
      fold_(fold),
      first_(first),
      ellipsoid_(std::move(ellipsoid)),
      schedule_(constants_, context.options.anneal, from.scenarios),
      failures_(size()),
      hearsay_(size(), from.hearsay ? from.scenarios : 0),
      ahead_(context),
      drift_(Vector::Zero(size())) {}

void NewtonGroup::Round(Position& position) {
  const Vector x = fold_.IntoBox(position.iterate);
  const ArrayXd wanted = ellipsoid_.Extents();
  ellipsoid_.Confine(context_.leash.Extents(x, constants_.leash)
                         .cwiseMin(fold_.Reach(x, constants_.room_share))
                         .segment(first_, size()));
  // If every probe is cut short, the level is out of reach.
  level_ *= (ellipsoid_.Extents().array() / wanted).square().maxCoeff();
  count_ = ScenarioCount();
  // A simplex takes half the calls, but shows no bends and no walls.
  const bool measures = Measuring() || Careful() ||
                        context_.search.evaluator().failed_calls() > 0 ||
                        context_.options.scenarios > 1 ||
                        context_.search.batch() > 1;
  const Reading reading = Steady() || !ahead_.empty() ? ReadAhead(position)
                          : measures                  ? ReadPairs(position)
                                                      : ReadSimplex(position);
  const bool pairs = reading.bends.size() > 0;
  if (!context_.running()) return;
  ++rounds_;
  blocked_ = reading.met_wall;
  if (std::isnan(reading.value) && !reading.slopes.allFinite()) return;
  if (std::isnan(reading.value) && std::pow(failures_.share(), count_) < 0.01) {
    blocked_ = true;
    position.iterate = position.average = position.anchor;
    drift_.setZero();
    Stretch(ArrayXd::Constant(size(), 0.5));
    return;
  }
  if (!std::isnan(reading.value)) position.value = reading.value;
  flat_rounds_ = pairs && reading.Flat() && !blocked_ ? flat_rounds_ + 1 : 0;
  if (pairs && reading.Flat() && (level_ == 0 || !context_.oracle.noisy())) {
    ellipsoid_.Stretch(blocked_ ? 0.5 : 2.0);
    return;
  }
  hearsay_.Note(reading.slopes, static_cast<double>(count_), noise_.slope,
                static_cast<double>(noise_readings_ * size()));
  Step(reading, position);
}

std::optional<Next> NewtonGroup::Ending(const Position& position) const {
  if (flat_rounds_ >= kMostFlatRounds &&
      context_.oracle.noise() == NoiseKind::kNone) {
    return Next::kFlat;
  }
  if (hearsay_.refuted()) return Next::kContradicted;
  if (failures_.exceeded()) return Next::kBlocked;
  if (!context_.Negligible(ellipsoid_.Extents(), first_) &&
      !(level_ > 0 && BelowRounding(level_, position.value))) {
    return std::nullopt;
  }
  return blocked_ ? Next::kBlocked : Next::kConverged;
}

Vector NewtonGroup::PointAt(const Position& position,
                            const Vector& offset) const {
  Vector point = position.iterate;
  point.segment(first_, size()) += offset;
  return fold_.IntoBox(std::move(point));
}

bool NewtonGroup::Measuring() const {
  return level_ == 0 || context_.oracle.rare_noise() ||
         noise_readings_ * size() < kFewDegrees ||
         rounds_ % std::max(1LL, std::llround(constants_.measuring_period)) ==
             0;
}

bool NewtonGroup::Careful() const {
  return signal_ > 0.5 || level_ > 3 * std::sqrt(noise_.value);
}

int64_t NewtonGroup::ScenarioCount() const {
  const Oracle& oracle = context_.oracle;
  const bool accidents = oracle.accident_prone() || failures_.share() > 0.05;
  if (oracle.noise() == NoiseKind::kNone && !oracle.had_accident()) return 1;
  // Rounds of unequal sizes would fall into step with the strata.
  const bool two = Measuring() || oracle.had_accident() ||
                   context_.search.evaluator().stratified();
  // A round that is waited for whole must be its own look-ahead.
  Search& search = context_.search;
  const int64_t wanted =
      Steady()
          ? 1
          : std::min(search.batch() + (Careful() ? 0 : search.look_ahead()),
                     search.evaluator().remaining() / 2);
  return std::max(
      {context_.options.scenarios, 1 + (wanted - 1) / (2 * size() + 1),
       static_cast<int64_t>(count_for_events_), schedule_.LeastCount(),
       accidents ? kCountAmidAccidents
       : two     ? 2
                 : 1});
}

bool NewtonGroup::Steady() const {
  Search& search = context_.search;
  return search.batch() > 1 && size() == search.space().dimension() &&
         level_ > 0 && !Careful() && noise_readings_ * size() >= kFewDegrees &&
         search.evaluator().failed_calls() == 0 && context_.oracle.noisy() &&
         !context_.oracle.rare_noise();
}

void NewtonGroup::Turn(const Matrix& turn) {
  ellipsoid_.Transform(turn);
  drift_ = turn.transpose() * drift_;
  hearsay_.Turn(turn);
}

void NewtonGroup::AddPairs(const Position& position, const Matrix& radii,
                           std::vector<Vector>& points) const {
  for (const auto& radius : radii.colwise()) {
    points.push_back(PointAt(position, radius));
    points.push_back(PointAt(position, -radius));
  }
}

RoundOfCalls NewtonGroup::PlanAhead(const Position& position) {
  RoundOfCalls round = {.calls = std::max<int64_t>(2, ScenarioCount()),
                        .center = position.iterate,
                        .radii = ellipsoid_.radii()};
  // Late bends resize the probes more slowly, so they are measured twice as
  // often.
  if (++rounds_ahead_ %
          std::max(1LL, std::llround(constants_.measuring_period / 2)) !=
      0) {
    RoundOfCalls simplex = PlanSimplex(position);
    round.points = std::move(simplex.points);
    round.signs = std::move(simplex.signs);
    return round;
  }
  round.radii *= RandomTurn(size(), context_.search.stream());
  round.points = {fold_.IntoBox(position.iterate)};
  AddPairs(position, round.radii, round.points);
  return round;
}

// The iterate and the ellipsoid have moved since the round was planned, so its
// reading is carried over to them.
Reading NewtonGroup::ReadAhead(Position& position) {
  position.center.reset();
  const RoundOfCalls round = ahead_.Next(Steady() ? Pace::kAhead : Pace::kDrain,
                                         [&] { return PlanAhead(position); });
  if (!context_.running()) return {};
  count_ = round.calls;
  const bool pairs = round.signs.size() == 0;
  Reading reading =
      pairs ? Reading::FromPairs(round.samples, level_, /*walls=*/false)
            : Reading::FromSimplex(round.samples, round.signs);
  const Matrix then = ellipsoid_.ToUnits(round.radii);
  const PrincipalAxes axes(then.transpose() * then);
  const Matrix stretch = axes.directions *
                         axes.variances.array().rsqrt().matrix().asDiagonal() *
                         axes.directions.transpose();
  Turn(then * stretch);
  reading.slopes = stretch * reading.slopes.matrix() +
                   level_ * ellipsoid_.ToUnits(position.iterate - round.center);
  if (!pairs) return reading;
  const ArrayXd squares = stretch.diagonal().array().square();
  reading.bends *= squares;
  if (context_.oracle.noise() == NoiseKind::kCommon) {
    reading.noise.slope *= squares.mean();
    reading.noise.bend *= squares.mean();
  }
  LearnNoise(reading);
  return reading;
}

Reading NewtonGroup::ReadPairs(Position& position) {
  Oracle& oracle = context_.oracle;
  // The first probes follow the variables, which differ most in scale.
  if (rounds_ > 0) Turn(RandomTurn(size(), context_.search.stream()));
  std::optional<Sample> center = std::exchange(position.center, std::nullopt);
  if (center && center->size() != count_) center.reset();
  std::vector<Vector> points;
  points.reserve(2 * size() + 1);
  if (!center) points.push_back(fold_.IntoBox(position.iterate));
  AddPairs(position, ellipsoid_.radii(), points);
  const bool shared = center && oracle.noise() != NoiseKind::kNone;
  std::vector<Sample> samples = oracle.Samples(
      points, shared ? center->scenarios : oracle.NextScenarios(count_),
      count_);
  if (oracle.interrupted()) return {};
  if (center) samples.insert(samples.begin(), *std::move(center));
  if (count_ > 1 && !oracle.noisy()) {
    oracle.Compare(samples[1].values[0], samples[1].values[1]);
  }
  if (!oracle.noisy() && count_ == 1 && samples[0].mostly_worked()) {
    position.center = samples[0];
  }

  // A probe that always fails is a wall, unless chance explains it.
  Reading reading = Reading::FromPairs(
      samples, level_, std::pow(failures_.share(), count_) < 0.002);
  if (oracle.had_accident()) {
    failures_.Track(reading, position.iterate.segment(first_, size()),
                    ellipsoid_, static_cast<double>(count_));
  }
  if (count_ > 1) LearnNoise(reading);
  return reading;
}

void NewtonGroup::LearnNoise(const Reading& reading) {
  // The noise changes as fast as the iterate does.
  const double pace = std::max(signal_, schedule_.Gain(count_));
  const double least = 1 / static_cast<double>(++noise_readings_);
  const double weight =
      std::min(2.0 / 3, pace * std::sqrt(static_cast<double>(size())));
  noise_.Blend(reading.noise, std::max(least, weight),
               std::max(least, pace / 2));

  Oracle& oracle = context_.oracle;
  const bool quiet = oracle.noise() == NoiseKind::kCommon &&
                     reading.noise.slope == 0 && reading.noise.value == 0;
  if (quiet &&
      ++quiet_readings_ > std::max<int64_t>(kFewDegrees, noise_readings_ / 2)) {
    oracle.NoteRareNoise();
  }
  if (!oracle.rare_noise()) return;
  // A round misleads unless some scenario in it has met an event, so this aims
  // for nine rounds in ten to have one. No round may dwarf the run so far.
  const bool met =
      reading.noise.slope >
      1e-18 * (reading.slopes.square().mean() + reading.noise.value);
  const int64_t most = std::clamp<int64_t>(
      context_.search.evaluator().calls() / (6 * size() + 3), 1,
      kMostForEvents);
  count_for_events_ = std::clamp(count_for_events_ * (met ? 0.93 : 2), 1.0,
                                 static_cast<double>(most));
}

RoundOfCalls NewtonGroup::PlanSimplex(const Position& position) {
  RoundOfCalls round = {.signs = ArrayXd(size())};
  for (double& sign : round.signs) {
    sign = context_.search.stream().Uniform() < 0.5 ? -1 : 1;
  }
  const Matrix corners = SimplexCorners(ellipsoid_.radii(), round.signs);
  round.points.reserve(corners.cols());
  for (const auto& corner : corners.colwise()) {
    round.points.push_back(PointAt(position, corner));
  }
  return round;
}

Reading NewtonGroup::ReadSimplex(Position& position) {
  const std::optional<Sample> center =
      std::exchange(position.center, std::nullopt);
  const RoundOfCalls round = PlanSimplex(position);
  Oracle& oracle = context_.oracle;
  const std::vector<Sample> samples = oracle.Samples(
      round.points,
      center && center->size() == count_ ? center->scenarios
                                         : oracle.NextScenarios(count_),
      count_);
  return oracle.interrupted() ? Reading()
                              : Reading::FromSimplex(samples, round.signs);
}

void NewtonGroup::Step(const Reading& reading, Position& position) {
  const bool pairs = reading.bends.size() > 0;
  const auto count = static_cast<double>(count_);
  const auto dimension = static_cast<double>(size());
  const double mean_square = reading.slopes.square().mean();
  if (level_ == 0) level_ = constants_.first_level * FirstLevel(reading);
  if (pairs) {
    signal_ = schedule_.Signal(
        mean_square, std::max(noise_.slope, reading.noise.slope) / count,
        dimension * (noise_readings_ > 1 ? 2 : 1));
  }
  const double gain =
      std::max(signal_, std::min(schedule_.Gain(count_), StableGain()));
  const ArrayXd ratios =
      pairs ? BendRatios(reading, gain) : ArrayXd::Ones(size());
  // Newton's step, but never past a probe, nor past the minimum that a
  // probe's own bend shows.
  ArrayXd bends = level_ * ratios;
  if (pairs) bends = bends.max(gain * reading.bends);
  Vector step = (-gain * reading.slopes / bends).min(1).max(-1);
  const double failure_slope = failures_.Restrict(
      position.iterate.segment(first_, size()), ellipsoid_, step);
  if (failure_slope > 0) signal_ = 0;
  position.iterate.segment(first_, size()) += ellipsoid_.radii() * step;
  drift_ += step;
  headroom_ =
      dimension *
      (signal_ * mean_square + noise_.slope / (1 + schedule_.scenarios())) /
      (2 * level_);

  context_.incumbent.NoteProgress(signal_ * level_ * step.squaredNorm() / 2);

  const double weight = schedule_.Advance(count_, signal_);
  if (pairs) {
    // Scenarios that are flat here ask for wider probes, not narrower.
    const double zoom = reading.Flat() ? 1 : Zoom(step.norm(), failure_slope);
    // At the limit it is the failures, not the bends, that size the probes.
    Stretch(failure_slope > 0 ? ArrayXd::Constant(size(), zoom).eval()
                              : zoom / ratios.sqrt());
    level_ *= zoom * zoom;
  }
  const bool check = context_.options.line_search && failure_slope == 0 &&
                     (Careful() || drift_.norm() > kLongestUnchecked);
  if (check) {
    Check(position);
  } else {
    position.center.reset();
  }
  auto average = position.average.segment(first_, size());
  average += (signal_ > 0.5 || context_.search.noise_free() ? 1 : weight) *
             (position.iterate.segment(first_, size()) - average);
}

// Noise makes the iterate wander. Where scenarios curve very differently, that
// in turn feeds the noise, unless what the wandering costs stays below it.
double NewtonGroup::StableGain() const {
  if (context_.oracle.noise() != NoiseKind::kCommon ||
      noise_readings_ < kFewDegrees || noise_.slope == 0) {
    return 1;
  }
  const double cost = static_cast<double>(size()) * noise_.slope /
                      (4 * level_ * static_cast<double>(count_));
  return constants_.wandering *
         std::sqrt(std::max(noise_.value, noise_.slope)) / cost;
}

ArrayXd NewtonGroup::BendRatios(const Reading& reading, double gain) {
  // A Kalman update: the further the last steps went, the less the bends are
  // known.
  bend_doubt_ += constants_.bend_drift * gain * gain;
  const double doubt = bend_doubt_ * level_ * level_;
  const double noise = std::max(noise_.bend, reading.noise.bend) /
                       static_cast<double>(2 * count_);
  bend_doubt_ *= noise / (doubt + noise);
  const ArrayXd bends = context_.options.learn_metric
                            ? reading.bends
                            : ArrayXd::Constant(size(), reading.bends.mean());
  // Probes lengthen slowly and shorten fast, since a long one is the risk.
  return (1 + doubt / (doubt + noise) * (bends / level_ - 1))
      .max(1 / constants_.level_factor)
      .min(100);
}

double NewtonGroup::Zoom(double step_length, double failure_slope) const {
  if (!context_.options.adapt_level) return 1;
  const double most = std::sqrt(constants_.level_factor);
  // At the limit, probes must span the rise in failures to measure it.
  if (failure_slope > 0) {
    return std::clamp(std::pow(0.2 / failure_slope, 0.25), 1 / most, most);
  }
  // Wide probes beat the noise and narrow ones are unbiased, so aim for a bend
  // that is just measurable, and less as more is averaged. Where widening only
  // adds noise, the value's own noise is the limit.
  const auto dimension = static_cast<double>(size());
  double wanted = constants_.level * std::cbrt(dimension) *
                  (std::sqrt(noise_.slope) + std::sqrt(noise_.bend));
  if (context_.oracle.noise() == NoiseKind::kCommon) {
    // Noise that is new at every point makes bends vary 12 times as much as
    // slopes, and a kink makes it 4 times.
    const double roughness =
        std::clamp(noise_.bend / (3 * noise_.slope + DBL_MIN), 1.0, 4.0);
    const double limit =
        constants_.common_level * roughness * std::sqrt(noise_.value);
    wanted = context_.oracle.rare_noise() ? limit : std::min(wanted, limit);
  }
  wanted *= std::pow(schedule_.scenarios() / 30, -constants_.level_decay);
  const double for_travel =
      signal_ > 0 ? std::sqrt(step_length /
                              (constants_.steady_step * std::cbrt(dimension)))
                  : 0;
  return std::clamp(std::max(std::pow(wanted / level_, 0.25), for_travel),
                    1 / most, most);
}

void NewtonGroup::Stretch(const ArrayXd& factors) {
  ellipsoid_.Stretch(factors);
  // Common noise in a difference shrinks with the probes.
  if (context_.oracle.noise() != NoiseKind::kCommon) return;
  const double variance_factor = std::exp(2 * factors.log().mean());
  noise_.slope *= variance_factor;
  noise_.bend *= variance_factor;
}

void NewtonGroup::Check(Position& position) {
  Oracle& oracle = context_.oracle;
  const Vector move =
      (position.iterate - position.anchor).segment(first_, size());
  const auto at = [&](double multiple) {
    return PointAt(position, (multiple - 1) * move);
  };
  // The next round's scenarios, so that the step is judged on fresh ones.
  const int64_t count = ScenarioCount();
  const std::vector<Sample> base =
      position.center ? std::vector{*position.center}
                      : oracle.Samples(std::vector{at(0)},
                                       oracle.NextScenarios(count), count);
  const double variance = std::min(
      2 * noise_.value,
      noise_.slope * std::max(1.0, drift_.squaredNorm()) + noise_.bend);
  // A step that rests on signal has promised a decrease, so noise is no excuse.
  const double slack = constants_.slack * (1 - signal_) *
                       std::sqrt(variance / static_cast<double>(count));
  CheckedStep checked;
  if (!oracle.interrupted()) {
    checked = CheckStep(oracle, at, base[0], slack, signal_ > 0.7);
  }
  position.iterate.segment(first_, size()) += (checked.multiple - 1) * move;
  position.anchor.segment(first_, size()) =
      position.iterate.segment(first_, size());
  drift_.setZero();
  if (oracle.interrupted()) return;
  if (checked.sample.mostly_worked()) {
    position.value = checked.sample.moments.mean();
  }
  if (checked.multiple == 0) oracle.Doubt(checked.sample.x, position.value);
  position.center = std::move(checked.sample);
}

}  // namespace stratopt::internal
