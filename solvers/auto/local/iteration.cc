#include "stratopt/solvers/auto/local/iteration.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <span>
#include <utility>
#include <vector>

#include "stratopt/solvers/auto/local/batch_fill.h"
#include "stratopt/solvers/auto/local/reshaping.h"
#include "stratopt/solvers/auto/subproblem/lattice.h"

namespace stratopt::internal {

using Eigen::Index;

Iteration::Iteration(Descent& descent) : descent_(descent) {
  if (descent.pooled() && context_.LeastCalls() == 1) {
    block_ = context_.oracle.first_block();
  }
}

// A model of each residual holds much further than one of their sum.
double Iteration::expansion() const {
  if (!context_.goal.calibrates()) return settings_.expansion_factor;
  return descent_.exact() ? settings_.misfit_expansion_factor
                          : settings_.noisy_misfit_expansion_factor;
}

// As many as keep the fits' time to a few milliseconds a call. The sizes are
// those at which each part takes about one.
int64_t Iteration::PointsPerFit() const {
  const auto size = static_cast<double>(frame().freedom());
  double time = std::pow(size / 44, 3);
  for (Index i = 0; i < models_.size(); ++i) {
    if (!models_[i].traits().flat) {
      time += std::pow(static_cast<double>(models_.points().size()) / 163, 3);
    }
  }
  return 1 +
         static_cast<int64_t>(time / (1.3 + size / 40) /
                              static_cast<double>(descent_.calls_per_point()));
}

// Whether the step promises so much more than the scenarios disagree on that
// the last design's will do for it.
bool Iteration::Travels(const Plan& plan) const {
  if (!descent_.pooled() || !block_ ||
      uses_of_block_ > context_.Sweeps(settings_.longest_on_block) ||
      !context_.options.line_search) {
    return false;
  }
  double variance = 0;
  for (Index i = 0; i < models_.size(); ++i) {
    const PerTerm& variances = models_[i].variances();
    variance +=
        std::pow(plan.error_ratios[i], 2) *
        (models_[i].by_odds() ? 4
                              : variances[kScenarioSlope] + variances[kNoise]);
  }
  const double regret = variance * plan.weights.squaredNorm() / 2 /
                        static_cast<double>(block_->calls);
  // Only new scenarios show where a limit lies.
  double of_limits = 0;
  for (Index i = 1; i < models_.size(); ++i) {
    if (!InQuestion(models_[i], frame().origin())) continue;
    of_limits += settings_.limit_error_share *
                 std::min(1.0, plan.merit.prices[i]) *
                 models_[i].Error(frame().origin());
  }
  return plan.gain >
         settings_.travel_ratio * (plan.level_regret + regret + of_limits);
}

// Whether the step is worth more than a probe.
bool Iteration::Steps(const Plan& plan) const {
  const bool exact = descent_.exact();
  if (plan.x == frame().center() || (exact && context_.oracle.Knows(plan.x))) {
    return false;
  }
  const bool lattice = OnLattice(plan.region, frame());
  if (descent_.pooled() && !Travels(plan)) {
    return context_.options.line_search && !step_failed_ &&
           steps_in_a_row_ < settings_.most_steps_in_a_row &&
           (lattice || plan.gain > settings_.clear_step * plan.regret);
  }
  // What the last probes teach would come too late.
  if (context_.search.remaining() <=
          std::max(batch(), descent_.calls_per_point()) ||
      (lattice && (exact || steps_in_a_row_ == 0))) {
    return true;
  }
  // A step shows a misfit's slopes nearly as well as a probe does.
  const double regret = plan.level_regret > 0
                            ? (plan.regret + plan.level_regret) / 2
                            : plan.regret;
  return plan.gain > settings_.least_reduction * regret;
}

bool Iteration::IsLong(const Plan& plan) const {
  return plan.u.norm() > settings_.long_step ||
         (plan.region.integer && plan.x.array() != frame().center().array())
             .any();
}

Iteration::Kind Iteration::Choose(const Plan& plan) const {
  const bool steps = Steps(plan);
  const bool clear =
      descent_.pooled()
          ? Travels(plan)
          : steps && plan.gain > settings_.clear_step * plan.regret;
  if (descent_.follows() &&
      (busy() || !((steps && IsLong(plan)) || (clear && batch() == 1)))) {
    return Kind::kSweep;
  }
  return steps ? Kind::kStep : Kind::kProbe;
}

Probes Iteration::NextProbes(const Plan& plan, Kind kind) {
  const bool steps = kind == Kind::kStep;
  const int64_t count =
      steps ? PointsPerFit() - 1
            : std::max(PointsPerFit(), descent_.calls_per_point());
  // A long step tests the radius itself, and new scenarios need a whole design.
  const bool sizes =
      !(steps && IsLong(plan)) && !(descent_.pooled() && kind == Kind::kSweep &&
                                    !context_.goal.calibrates());
  if (!sizes && (count == 0 || descent_.pooled())) return {};

  Probes probes;
  if (plan.level_regret > 0 && !descent_.pooled() &&
      ++probings_ % settings_.center_period == 0) {
    // Only calls there show that wide probes have misled a misfit's model.
    probes.points = {frame().center()};
  } else if (OnLattice(plan.region, frame()) &&
             (descent_.exact() || ++probings_ % 2 == 0)) {
    probes.points = ProbeLattice(context_, models_, plan, count);
  } else {
    probes =
        ChooseProbes(context_, models_, plan, std::max<int64_t>(1, count),
                     descent_.exact() ? 1 : descent_.replication().wanted());
  }
  probes.points.resize(std::min<size_t>(probes.points.size(), count));
  if (!sizes) probes.length = 1;
  return probes;
}

// Polls take a fixed share of the calls at most, and ever less as a search goes
// on.
std::vector<Vector> Iteration::DuePoll(const Plan& plan) {
  const int64_t calls = context_.calls();
  if (!(Movable(plan.region) && plan.region.integer).any() ||
      calls < next_poll_ || busy()) {
    return {};
  }
  std::vector<Vector> points = ProbeBeyondReach(context_, models_, plan);
  const int64_t cost = std::ssize(points) * descent_.calls_per_point();
  const int64_t wait =
      std::max(frame().freedom() + settings_.calls_per_poll * cost,
               (calls - first_call_) / settings_.calls_per_poll);
  next_poll_ =
      calls + (points.empty() ? std::min(wait, settings_.calls_per_poll *
                                                   frame().freedom())
                              : wait);
  return points;
}

Task<Matrix> Iteration::Run(const Plan& plan, bool drains) {
  drains_ = drains;
  const int64_t absorbed = descent_.absorbed();
  const double factor = co_await Advance(plan);
  if (!context_.running()) co_return {};
  co_return SpanningLimits(
      models_, Reshaping(plan, factor, descent_.absorbed() - absorbed),
      expansion());
}

Task<double> Iteration::Advance(const Plan& plan) {
  kind_ = Kind::kStep;
  exhausted_ = false;
  std::vector<Vector> poll = DuePoll(plan);
  if (!poll.empty()) co_return co_await Poll(plan, std::move(poll));
  kind_ = Choose(plan);
  // A rough model does not pass through its points, so it may propose the same
  // failed step again and again.
  if (descent_.exact() && kind_ == Kind::kStep &&
      !OnLattice(plan.region, frame()) &&
      (models_.points().units().colwise() - plan.u)
              .colwise()
              .norm()
              .minCoeff() < settings_.same_step * plan.u.norm()) {
    co_return 1 / expansion();
  }
  const Probes probes = NextProbes(plan, kind_);
  steps_in_a_row_ = kind_ == Kind::kStep ? steps_in_a_row_ + 1 : 0;
  if (kind_ != Kind::kStep) step_failed_ = false;
  if (kind_ == Kind::kSweep) co_return co_await Sweep(plan, probes);
  ++uses_of_block_;
  double factor = 1;
  if (kind_ == Kind::kStep) {
    factor = co_await TakeStep(plan, probes);
  } else {
    factor = co_await Probe(plan, probes);
  }
  // A batch tells more about the radius than one call does.
  co_return std::pow(Slowed(plan, factor), std::min(2.0, std::cbrt(batch())));
}

// Along a kink most steps fail at any radius, while the shape is learned.
double Iteration::Slowed(const Plan& plan, double factor) const {
  const bool kinked = descent_.exact() && !plan.binds() &&
                      models_[0].roughness() > settings_.rough_share &&
                      !context_.goal.calibrates();
  return kinked && factor < 1
             ? std::pow(factor, settings_.kink_shrinkage /
                                    static_cast<double>(frame().freedom()))
             : factor;
}

// The hidden constraint does most of the work of keeping clear.
double Iteration::FactorAtBoundary() const {
  return std::pow(expansion(), -0.5 / static_cast<double>(frame().freedom()));
}

void Iteration::FillBatch(const Plan& plan, double length,
                          std::vector<Vector>& points) {
  const int64_t calls = descent_.calls_per_point();
  const int64_t room = context_.search.remaining() / calls;
  if (std::ssize(points) > room && room > 0) points.resize(room);
  if (batch() > 1) {
    AddBatchFill(context_, frame(), plan.u, length, descent_.exact(),
                 std::min((batch() + calls - 1) / calls, room), points);
  }
}

RoundOfCalls Iteration::NextDesign(const Plan& plan) {
  // Rounding would leave little of a probe in a random direction.
  const bool narrow = (Movable(plan.region) && plan.region.integer &&
                       frame().ellipsoid().Extents().array() < 2)
                          .count() > 1;
  const bool along_axes = narrow || (!descent_.smooth() &&
                                     ++probings_ % settings_.axis_period == 0);
  std::vector<Vector> points =
      ProbeAllRound(context_, models_, plan, along_axes);
  // The last design takes what is left.
  const int64_t room = context_.search.remaining();
  if (room > 0 && room < std::ssize(points) && !busy()) points.resize(room);
  const int64_t calls = std::clamp<int64_t>(room / std::ssize(points), 1,
                                            descent_.calls_per_point());
  return {std::move(points), calls};
}

Task<double> Iteration::Sweep(const Plan& plan, const Probes& probes) {
  Oracle& oracle = context_.oracle;
  // An integer moves only by a step, which would wait for all the calls ahead.
  const Pace steady = (Movable(plan.region) && plan.region.integer).any()
                          ? Pace::kInStep
                          : Pace::kAhead;
  const Pace pace = (busy() && Steps(plan) && IsLong(plan)) || drains_
                        ? Pace::kDrain
                        : steady;
  const Observation before = descent_.center();
  Observation ahead = before;
  ahead.x = descent_.Ahead(plan);
  descent_.Move(ahead, ahead.x == plan.x
                           ? plan.predicted_reduction * models_[0].unit()
                           : 0);
  const auto next_round = [&] {
    if (descent_.pooled()) return NextDesign(plan);
    RoundOfCalls next = {probes.points, descent_.calls_per_point()};
    for (Vector& x : next.points) {
      x = context_.search.space().Project(x + ahead.x - before.x);
    }
    FillBatch(plan, probes.length, next.points);
    if (next.points.empty()) next.points = {ahead.x};
    return next;
  };
  const RoundOfCalls round = co_await ahead_.Next(pace, next_round);
  if (!context_.running()) co_return 1;
  const Block block = oracle.BlockOf(round.samples[0]);
  block_ = block;
  uses_of_block_ = 0;
  for (const Sample& sample : round.samples) {
    const DesignPoint point = co_await oracle.PointOf(sample, block);
    if (!point.worked() && point.x == frame().center() &&
        !context_.goal.limits_failures()) {
      descent_.Move(before, 0);
    }
    co_await descent_.Absorb(oracle.WithValue(point, block));
  }
  // New scenarios at the centre show a misfit's residuals themselves.
  const double share =
      std::fmin(settings_.most_at_center,
                plan.level_regret / (plan.regret - plan.level_regret));
  const int64_t more =
      std::min(context_.search.remaining(),
               static_cast<int64_t>(share * static_cast<double>(round.size())));
  if (descent_.pooled() && plan.level_regret > 0 && share > 0.5 && more > 0) {
    const DesignPoint point =
        co_await oracle.MeasureAlone(frame().center(), more);
    const Observation center = {point, point.means[0]};
    co_await descent_.Absorb(center);
  }
  co_return std::cbrt(probes.length);
}

Task<double> Iteration::TakeStep(const Plan& plan, const Probes& probes) {
  std::vector<Vector> points = {plan.x};
  // The scenarios that suggested a step would flatter it, unless it travels.
  const Block block = block_ && Travels(plan) ? *block_ : descent_.NewBlock();
  if (!descent_.pooled()) {
    std::ranges::copy(probes.points, std::back_inserter(points));
    FillBatch(plan,
              descent_.exact()
                  ? std::clamp(plan.u.norm(), settings_.least_fill, 1.0)
                  : 1,
              points);
  } else if (!Travels(plan)) {
    points.push_back(frame().center());
    if (!block_) block_ = block;
  }
  const std::vector<Observation> called =
      co_await descent_.Observe(points, block);
  co_return context_.running() ? Judge(plan, called, std::cbrt(probes.length))
                               : 1;
}

bool Iteration::Explodes(const Plan& plan, const Observation& end) const {
  const Design& design = models_.points().design();
  const auto base = std::ranges::find_if(design, [&](const DesignPoint& point) {
    return point.block == end.block && point.x != end.x;
  });
  return !descent_.exact() && end.worked() &&
         models_[0].Explodes(end, base == design.end() ? nullptr : &*base,
                             frame(), plan.predicted_reduction);
}

// Whether a poor step would be more than noise explains.
bool Iteration::Surprises(const Plan& plan, const Observation& end) const {
  if (descent_.pooled() || context_.goal.calibrates()) {
    return plan.gain > settings_.clear_failure * plan.regret;
  }
  double surprise = 0;
  double variance = 0;
  for (Index i = 0; i < end.means.size(); ++i) {
    const OutputModel& model = models_[i];
    if (plan.error_ratios[i] == 0 || model.by_odds()) continue;
    surprise += plan.multipliers[i] * (end.means[i] - model.Mean(plan.u)) /
                model.unit();
    variance += std::pow(plan.multipliers[i], 2) *
                model.surrogate()->Predict(plan.u, end.calls).noise;
  }
  return surprise > settings_.failure_errors * std::sqrt(variance);
}

// The first of `called` is the step's end.
double Iteration::Judge(const Plan& plan, std::span<const Observation> called,
                        double probe_factor) {
  const bool exact = descent_.exact();
  const Observation& end = called[0];
  const double length = plan.u.norm();
  const double unit = models_[0].unit();
  const bool explosive = Explodes(plan, end);
  const bool telling = exact || (length > settings_.long_step &&
                                 (explosive || Surprises(plan, end)));
  const std::vector<double> falls =
      descent_.Falls(plan, exact ? called : called.first(1));
  const double fall = explosive ? -HUGE_VAL : falls[0];
  const bool poor = fall < kPoorShare * plan.predicted_reduction;
  step_failed_ = step_failed_ || poor;

  if (const size_t best = std::ranges::max_element(falls) - falls.begin();
      best > 0 && falls[best] > 0) {
    const double reach = frame().UnitsOf(called[best].x).norm();
    descent_.Move(called[best], falls[best] * unit);
    return std::clamp(reach, 1 / expansion(), poor ? 1 : expansion());
  }
  if (exact ? !std::isfinite(end.value)
            : !end.worked() && !context_.goal.limits_failures()) {
    return std::isnan(end.value) ? 1 : FactorAtBoundary();
  }
  if (fall > 0) descent_.Move(end, fall * unit);
  if (exact && plan.binds() && length < settings_.tiny_step) {
    return settings_.vertex_contraction;
  }
  if (poor && telling) {
    return exact && context_.goal.calibrates() ? std::clamp(length, 0.25, 0.5)
                                               : 1 / expansion();
  }
  if (fall > kGoodShare * plan.predicted_reduction &&
      length > settings_.full_step) {
    return expansion();
  }
  if (!exact || length >= settings_.long_step) return probe_factor;
  return std::min(
      probe_factor,
      std::max((context_.goal.calibrates() ? 3 : 2) * length, 1 / expansion()));
}

Task<double> Iteration::Probe(const Plan& plan, const Probes& probes) {
  const bool exact = descent_.exact();
  std::vector<Vector> points = probes.points;
  FillBatch(plan, probes.length, points);
  if (points.empty() && !exact) points = {frame().center()};
  exhausted_ = points.empty() && OnLattice(plan.region, frame());
  const Block block =
      descent_.pooled() && block_ ? *block_ : descent_.NewBlock();
  const std::vector<Observation> called =
      co_await descent_.Observe(points, block);
  const double factor = std::cbrt(probes.length);
  if (exact && !called.empty() && context_.running()) {
    const std::vector<double> falls = descent_.Falls(plan, called);
    if (const size_t best = std::ranges::max_element(falls) - falls.begin();
        falls[best] > 0) {
      descent_.Move(called[best], falls[best] * models_[0].unit());
      co_return factor;
    }
  }
  if (std::ranges::count(called, HUGE_VAL, &Observation::value) > 0 &&
      !context_.goal.limits_failures()) {
    co_return FactorAtBoundary();
  }
  if (!exact) co_return factor;
  if (plan.binds() && plan.u.norm() < settings_.tiny_step) {
    co_return settings_.vertex_contraction;
  }
  // A whole sweep of probes that find nothing must shrink the radius.
  const double share =
      std::max(1.0, static_cast<double>(probes.points.size())) /
      static_cast<double>(frame().freedom() + 1);
  co_return std::min(factor, std::pow(expansion(), -share));
}

// A move on the lattice may pay although the ellipsoid has grown too narrow for
// it. It must then span that move again.
Task<double> Iteration::Poll(const Plan& plan, std::vector<Vector> points) {
  if (descent_.pooled()) points.insert(points.begin(), frame().center());
  points.resize(std::clamp<int64_t>(
      context_.search.remaining() / descent_.calls_per_point(), 1,
      std::ssize(points)));
  const Block block = descent_.NewBlock();
  const double unit = models_[0].unit();
  const std::vector<Observation> called =
      co_await descent_.Observe(points, block);
  if (!context_.running()) co_return 1;
  const std::vector<double> falls = descent_.Falls(plan, called);
  const size_t best = std::ranges::max_element(falls) - falls.begin();
  if (!(falls[best] > 0) || Explodes(plan, called[best])) co_return 1;
  const double length = frame().UnitsOf(called[best].x).norm();
  descent_.Move(called[best], falls[best] * unit);
  co_return std::max(1.0, settings_.radius_after_poll * length);
}

Matrix Iteration::Reshaping(const Plan& plan, double factor,
                            int64_t points) const {
  const auto size = static_cast<double>(frame().freedom());
  const double count = std::clamp(static_cast<double>(points), 1.0, 2 * size);
  bool odds = false;
  for (Index i = 0; i < models_.size() && !descent_.exact(); ++i) {
    odds = odds || (plan.error_ratios[i] > 0 && models_[i].by_odds());
  }
  // An indicator that is broken all round shows its slope only further off.
  if (odds && kind_ != Kind::kStep &&
      plan.multipliers.abs().maxCoeff() > settings_.largest_multiplier) {
    return TowardsCurvature(plan, 0,
                            std::pow(expansion(), std::min(1.0, count / size)));
  }
  if (descent_.pooled()
          ? kind_ == Kind::kSweep && (odds || !context_.goal.calibrates())
          : odds && kind_ != Kind::kStep) {
    return TowardsNoise(context_, models_, plan,
                        static_cast<double>(descent_.calls_per_point()),
                        descent_.pooled() ? 1 : count / (2 * size + 1),
                        descent_.smooth());
  }
  const double rate = settings_.reshape_rate *
                      (context_.goal.calibrates() ? 0.5 : 1) * count / size;
  return TowardsCurvature(plan, context_.options.learn_metric ? rate : 0,
                          factor);
}

}  // namespace stratopt::internal
