// How a NewtonGroup plans a round's calls, and reads slopes, second differences
// and noise from them.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "stratopt/base/principal_axes.h"
#include "stratopt/solvers/auto/common/random_turn.h"
#include "stratopt/solvers/auto/newton/newton_group.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;

constexpr int64_t kMostForEvents = 256;

}  // namespace

bool NewtonGroup::Measuring() const {
  return target_curvature_ == 0 || context_.noise.rare() ||
         noise_readings_ * size() < kFewDegrees ||
         rounds_ % std::max(1LL, std::llround(settings_.measuring_period)) == 0;
}

int64_t NewtonGroup::ScenarioCount() const {
  const bool failures = context_.noise.failure_prone() ||
                        failures_.share() > settings_.frequent_failures;
  if (context_.noise.objective() == NoiseFound::kNone &&
      !context_.noise.transient_failures() &&
      (limits_ == nullptr || !context_.noise.any())) {
    return 1;
  }
  // Rounds of unequal sizes would fall into step with the strata.
  const bool two = Measuring() || context_.noise.transient_failures() ||
                   context_.search.stratified();
  // A round that is waited for whole must be its own look-ahead.
  Search& search = context_.search;
  const int64_t wanted =
      Steady()
          ? 1
          : std::min(search.batch() + (Careful() ? 0 : search.look_ahead()),
                     search.remaining() / 2);
  return std::max(
      {context_.options.scenarios, 1 + (wanted - 1) / (2 * size() + 1),
       static_cast<int64_t>(count_for_events_), schedule_.LeastCount(),
       failures ? settings_.count_amid_failures
       : two    ? 2
                : 1});
}

bool NewtonGroup::Steady() const {
  Search& search = context_.search;
  return search.batch() > 1 && size() == search.space().dimension() &&
         limits_ == nullptr && target_curvature_ > 0 && !Careful() &&
         noise_readings_ * size() >= kFewDegrees &&
         search.failed_calls() == 0 && context_.noise.noisy() &&
         !context_.noise.rare();
}

void NewtonGroup::Turn(const Matrix& turn) {
  ellipsoid_.Transform(turn);
  drift_ = turn.transpose() * drift_;
  stationarity_.Turn(turn);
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
  // Late second differences resize the probes more slowly, so they are measured
  // twice as often.
  if (++rounds_ahead_ %
          std::max(1LL, std::llround(settings_.measuring_period / 2)) !=
      0) {
    RoundOfCalls simplex = PlanSimplex(position);
    round.points = std::move(simplex.points);
    round.signs = std::move(simplex.signs);
    return round;
  }
  round.radii *= RandomTurn(size(), context_.search.stream());
  round.points = {transformation_.IntoBox(position.iterate)};
  AddPairs(position, round.radii, round.points);
  return round;
}

// The iterate and the ellipsoid have moved since the round was planned, so its
// reading is carried over to them.
Task<Reading> NewtonGroup::ReadAhead(Position& position) {
  position.center.reset();
  const Pace pace = Steady() ? Pace::kAhead : Pace::kDrain;
  const auto plan = [&] { return PlanAhead(position); };
  const RoundOfCalls round = co_await ahead_.Next(pace, plan);
  if (!context_.running()) co_return {};
  count_ = round.calls;
  const bool pairs = round.signs.size() == 0;
  Reading reading = pairs ? Reading::FromPairs(round.samples, target_curvature_,
                                               /*hidden_constraint=*/false)
                          : Reading::FromSimplex(round.samples, round.signs);
  const Matrix then = ellipsoid_.ToUnits(round.radii);
  const PrincipalAxes axes(then.transpose() * then);
  const Matrix stretch = axes.directions *
                         axes.variances.array().rsqrt().matrix().asDiagonal() *
                         axes.directions.transpose();
  Turn(then * stretch);
  reading.slopes =
      stretch * reading.slopes.matrix() +
      target_curvature_ * ellipsoid_.ToUnits(position.iterate - round.center);
  if (!pairs) co_return reading;
  const ArrayXd squares = stretch.diagonal().array().square();
  reading.second_differences *= squares;
  if (context_.noise.objective() == NoiseFound::kCommon) {
    reading.noise.slope *= squares.mean();
    reading.noise.second_difference *= squares.mean();
  }
  LearnNoise(reading);
  co_return reading;
}

Task<std::vector<Sample>> NewtonGroup::Call(const std::vector<Vector>& points,
                                            const Scenarios& scenarios) {
  if (limits_ == nullptr) {
    co_return co_await context_.oracle.Samples(points, count_, scenarios);
  }
  limits_->Begin({points[0], ellipsoid()}, size(), target_curvature_);
  std::vector<Vector> inside = {points[0]};
  for (size_t i = 1; i < points.size(); ++i) {
    inside.push_back(limits_->Inside(points[i]));
  }
  std::vector<Sample> samples =
      co_await context_.oracle.Samples(inside, count_, scenarios);
  const double weight = std::min(
      1.0, 3 * static_cast<double>(count_) / (1 + schedule_.scenarios()));
  if (context_.running()) {
    limits_->Read(points, std::max(signal_, weight), samples);
  }
  co_return samples;
}

Task<Reading> NewtonGroup::ReadPairs(Position& position) {
  Oracle& oracle = context_.oracle;
  // The first probes follow the variables, which differ most in scale.
  if (rounds_ > 0 && share() == 1) {
    Turn(RandomTurn(size(), context_.search.stream()));
  }
  std::optional<Sample> center = std::exchange(position.center, std::nullopt);
  if (center && center->size() != count_) center.reset();
  std::vector<Vector> points;
  points.reserve(2 * size() + 1);
  if (!center) points.push_back(transformation_.IntoBox(position.iterate));
  AddPairs(position, ellipsoid_.radii(), points);
  const bool shared = center && context_.noise.objective() != NoiseFound::kNone;
  const Scenarios scenarios = shared ? center->scenarios : nullptr;
  std::vector<Sample> samples = co_await Call(points, scenarios);
  if (oracle.interrupted()) co_return {};
  if (center) samples.insert(samples.begin(), *std::move(center));
  if (!context_.noise.noisy() && count_ == 1 && samples[0].mostly_worked() &&
      limits_ == nullptr) {
    position.center = samples[0];
  }

  // A probe that always fails is a hidden constraint, unless chance explains
  // it.
  Reading reading = Reading::FromPairs(
      samples, target_curvature_,
      std::pow(failures_.share(), count_) < settings_.boundary_chance);
  if (context_.noise.transient_failures()) {
    failures_.Track(reading, position.iterate.segment(first_, rows()),
                    ellipsoid_, static_cast<double>(count_));
  }
  if (count_ > 1) LearnNoise(reading);
  co_return reading;
}

void NewtonGroup::LearnNoise(const Reading& reading) {
  // The noise changes as fast as the iterate does.
  const double pace = std::max(signal_, schedule_.Gain(count_));
  const double least = 1 / static_cast<double>(++noise_readings_);
  const double weight =
      std::min(2.0 / 3, pace * std::sqrt(static_cast<double>(size())));
  noise_.Blend(reading.noise, std::max(least, weight),
               std::max(least, pace / 2));

  const bool quiet = context_.noise.objective() == NoiseFound::kCommon &&
                     reading.noise.slope == 0 && reading.noise.value == 0;
  if (quiet &&
      ++quiet_readings_ > std::max<int64_t>(kFewDegrees, noise_readings_ / 2)) {
    context_.noise.NoteRare();
  }
  if (!context_.noise.rare()) return;
  // A round misleads unless some scenario in it has met an event, so this aims
  // for nine rounds in ten to have one. No round may dwarf the run so far.
  const bool met =
      reading.noise.slope >
      1e-18 * (reading.slopes.square().mean() + reading.noise.value);
  const int64_t most = std::clamp<int64_t>(context_.calls() / (6 * size() + 3),
                                           1, kMostForEvents);
  count_for_events_ =
      std::clamp(count_for_events_ * (met ? settings_.event_decay : 2), 1.0,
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

Task<Reading> NewtonGroup::ReadSimplex(Position& position) {
  const std::optional<Sample> center =
      std::exchange(position.center, std::nullopt);
  const RoundOfCalls round = PlanSimplex(position);
  Oracle& oracle = context_.oracle;
  const Scenarios scenarios =
      center && center->size() == count_ ? center->scenarios : nullptr;
  const std::vector<Sample> samples =
      co_await oracle.Samples(round.points, count_, scenarios);
  co_return oracle.interrupted() ? Reading()
                                 : Reading::FromSimplex(samples, round.signs);
}

}  // namespace stratopt::internal
