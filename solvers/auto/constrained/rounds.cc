#include "stratopt/solvers/auto/constrained/rounds.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "stratopt/base/principal_axes.h"
#include "stratopt/solvers/auto/common/random_turn.h"
#include "stratopt/solvers/auto/constrained/probes.h"

namespace stratopt::internal {

namespace {

using Eigen::ArrayXd;
using Eigen::Index;

// The lengths, in radii, of probes whose second differences would be these
// ratios too large.
Vector Lengths(const ArrayXd& ratios) { return ratios.max(1).rsqrt().max(0.1); }

}  // namespace

size_t Rounds::Window() const {
  const Index design = 2 * trust_.freedom() + 2;
  return std::max<Index>(2 * design,
                         std::min<Index>(settings_.largest_window,
                                         settings_.remembered_rounds * design));
}

double Rounds::WantedCalls() const {
  const auto sweep = static_cast<double>(2 * trust_.freedom() + 1);
  double calls = std::max(calls_, static_cast<double>(sqp_.options.scenarios));
  // A round is waited for whole, so it must be its own look-ahead.
  calls =
      std::max(calls, std::ceil(static_cast<double>(sqp_.search.batch() +
                                                    sqp_.search.look_ahead()) /
                                sweep));
  for (Index i = 1; i < models_.size(); ++i) {
    // A point says little of a rare event unless it has a fair chance of one.
    const NoiseProfile& profile = models_[i].profile();
    if (!models_[i].by_odds() || !profile.noisy) continue;
    const double chance =
        std::min(-profile.low, profile.high) / (profile.high - profile.low);
    calls = std::max(calls,
                     std::min(1 / (settings_.points_per_event * chance),
                              static_cast<double>(sqp_.search.search_budget()) /
                                  (settings_.least_rounds * sweep)));
  }
  return calls;
}

int64_t Rounds::CallsPerPoint() const {
  const auto count = static_cast<uint64_t>(std::llround(WantedCalls()));
  // Powers of two keep the sampler's balance.
  return static_cast<int64_t>(sqp_.search.stratified() ? std::bit_floor(count)
                                                       : count);
}

bool Rounds::Closing() const {
  const int64_t calls = CallsPerPoint();
  return calls > 1 &&
         sqp_.search.remaining() < calls * (2 * trust_.freedom() + 1);
}

void Rounds::Resume(const Design& earlier) {
  if (earlier.empty()) return;
  std::vector<double> calls(earlier.size());
  std::ranges::transform(earlier, calls.begin(), &DesignPoint::calls);
  std::ranges::sort(calls);
  // The budget must have room for four rounds.
  const double room = static_cast<double>(sqp_.search.remaining()) /
                      static_cast<double>(8 * trust_.freedom() + 4);
  calls_ = std::max(calls_, std::min(calls[calls.size() / 2], room));
}

void Rounds::Ease() {
  calls_ = std::max(static_cast<double>(sqp_.goal.least_calls()),
                    calls_ / settings_.easing_factor);
}

void Rounds::Drift(const Proposal& proposal) {
  const Region& region = trust_.region();
  const Vector step = proposal.x - trust_.center();
  // Part of a step or two in an integer is no step at all.
  const double integer_steps =
      region.integer.select(step.array().abs(), 0.0).maxCoeff();
  const double share =
      integer_steps > 0 && integer_steps <= 2 ? 1 : sqp_.settings.common.drift;
  trust_.MoveTo(
      region.Nearest(trust_.center() + share * step, trust_.frame().radii)
          .value_or(trust_.center()));
}

// A composite objective's noise comes in spikes, and it bends sooner than a
// mean does. So only this share of its noise may widen the probes.
double Rounds::NoiseShare(Index response) const {
  const Goal& goal = sqp_.goal;
  if (response > 0 || !goal.composite(0)) return 1;
  return std::pow(sqp_.search.space().question().RarestTail(),
                  settings_.tail_power) /
         settings_.composite_noise_ratio;
}

// Wide probes beat the noise and narrow ones are unbiased, so a probe should
// reach to where its second difference is just measurable, and less far as more
// calls are averaged. This gives the second differences over that target.
Matrix Rounds::CurvatureRatios(const Proposal& proposal) const {
  const Index size = trust_.center().size();
  double variance = 0;
  Matrix second_differences = Matrix::Zero(size, size);
  for (Index i = 0; i < models_.size(); ++i) {
    const ResponseModel& model = models_[i];
    const double weight = std::abs(proposal.multipliers[i]);
    if (weight == 0) continue;
    variance += weight * weight * model.NoiseOfSlope() * NoiseShare(i);
    const QuadraticModel local = model.ExpandAt(Vector::Zero(size));
    const PrincipalAxes axes(local.hessian);
    second_differences += (model.by_odds() ? settings_.odds_curvature : 1) *
                          weight * axes.directions *
                          axes.variances.cwiseAbs().asDiagonal() *
                          axes.directions.transpose();
    // Log-odds flatten out, so a slope is as good as a second difference.
    const double square = local.gradient.squaredNorm();
    if (!model.by_odds() || square == 0) continue;
    const double known =
        std::sqrt(std::max(0.0, square - model.SlopeCovariance().trace()));
    const Vector normal = local.gradient.normalized();
    second_differences +=
        weight * known *
        (settings_.odds_curvature * normal * normal.transpose() +
         settings_.odds_across * Matrix(normal.cwiseAbs().asDiagonal()));
  }
  if (!sqp_.options.adapt_level) return Matrix::Identity(size, size);
  if (!sqp_.options.learn_metric) {
    second_differences =
        Matrix::Identity(size, size) * second_differences.diagonal().mean();
  }
  const double target =
      std::sqrt(variance) * std::pow(static_cast<double>(CallsPerPoint()),
                                     -settings_.curvature_decay);
  return second_differences /
         std::max(target, 1e-9 * second_differences.norm() + 1e-300);
}

// Probes come in opposite pairs, so that no error in a curvature reaches a
// slope.
std::vector<Vector> Rounds::NextPoints(const Proposal& proposal,
                                       const Matrix& second_differences) {
  const Frame& frame = trust_.frame();
  const Region region = trust_.Reachable();
  const Index size = frame.center.size();
  std::vector<Vector> points = {frame.center};
  if (rounds_ % 2 == 1 && trust_.OnLattice()) {
    std::ranges::move(ProbeLattice(models_, region, proposal, sqp_.oracle,
                                   2 * trust_.freedom()),
                      std::back_inserter(points));
    return points;
  }

  Matrix directions = region.integer.select(frame.radii.cwiseInverse(), 0.0)
                          .cwiseMax(Lengths(second_differences.diagonal()))
                          .asDiagonal();
  if (rounds_ % settings_.axis_period != 0) {
    const PrincipalAxes axes(second_differences);
    directions = axes.directions * Lengths(axes.variances).asDiagonal() *
                 RandomTurn(size, sqp_.search.stream());
  }
  // Where scenarios differ in slope, more of them are worth more than pairs.
  const bool planes =
      models_[0].known() && sqp_.search.space().question().RarestTail() < 1;
  const bool halves = (planes || rounds_ % settings_.axis_period != 0) &&
                      models_[0].smooth_scenarios();
  for (const auto& direction : directions.colwise()) {
    const double first = sqp_.search.stream().Uniform() < 0.5 ? 1 : -1;
    for (const double side : {first, -first}) {
      const auto x = region.Nearest(
          frame.center + side * frame.radii.cwiseProduct(direction),
          frame.radii);
      if (!x || frame.ToUnits(*x).norm() < 0.1 * direction.norm()) continue;
      points.push_back(*x);
      if (halves) break;
    }
  }

  return points;
}

// Further calls at the answer, over the round's. They narrow the margins, whose
// cost falls as their root, while probes lower the regret in proportion.
double Rounds::LevelShare(const Proposal& proposal) const {
  const Vector zero = Vector::Zero(trust_.center().size());
  double cost = 0;
  for (Index i = 1; i < models_.size(); ++i) {
    const ResponseModel& model = models_[i];
    if (!model.noisy() || proposal.multipliers[i] == 0) continue;
    const double error = model.Error(zero);
    if (std::abs(model.Value(zero)) > settings_.binding_errors * error) {
      continue;
    }
    cost += std::abs(proposal.multipliers[i]) * error;
  }
  // They are worth most where the search ends.
  const double spent = static_cast<double>(sqp_.search.calls()) /
                       static_cast<double>(sqp_.search.search_budget());
  if (cost == 0) return 0;
  return std::min(settings_.margin_weight * cost /
                      (proposal.regret + proposal.predicted_reduction / 3),
                  settings_.most_at_answer * spent * spent);
}

Task<std::vector<DesignPoint>> Rounds::Run(const Proposal& proposal) {
  const double level_share = LevelShare(proposal);
  const Matrix second_differences = CurvatureRatios(proposal);
  Drift(proposal);
  // The radii follow the extents of the ellipsoid on which the second
  // differences are right.
  const PrincipalAxes axes(second_differences);
  const Vector extents =
      axes.directions.cwiseAbs2() * axes.variances.array()
                                        .max(1 / settings_.most_too_small)
                                        .min(settings_.most_too_large)
                                        .inverse()
                                        .matrix();
  trust_.Stretch(extents.array().sqrt().sqrt());
  const Vector stretches =
      trust_.frame().radii.cwiseQuotient(models_.frame().radii);
  ++rounds_;
  std::vector<Vector> points =
      NextPoints(proposal, stretches.asDiagonal() * second_differences *
                               stretches.asDiagonal());
  Oracle& oracle = sqp_.oracle;
  // A few calls are kept for a last point that is known to meet the
  // constraints.
  const int64_t remaining =
      sqp_.search.remaining() -
      (sqp_.answer.NeedsCalls(models_) ? Answer::kMostCorrections : 0);
  // The last round takes what is left.
  const double each = static_cast<double>(points.size()) * (1 + level_share);
  int64_t calls = CallsPerPoint();
  const bool last =
      static_cast<double>(remaining) < 1.5 * each * static_cast<double>(calls);
  if (last) {
    calls = std::max<int64_t>(
        0, static_cast<int64_t>(static_cast<double>(remaining) / each));
  }
  const int64_t probing = calls * std::ssize(points);
  const int64_t extra =
      last ? std::max<int64_t>(calls > 0 ? 0 : 1, remaining - probing)
           : std::llround(level_share * static_cast<double>(probing));
  std::vector<DesignPoint> design;
  if (calls > 0) {
    sqp_.OpenBlock(calls);
    design = co_await sqp_.CallAll(points);
  }
  // The answer moves less than the centre, so its calls stay useful longer.
  const Vector& answer = sqp_.search.latest().x;
  const bool near =
      trust_.frame().ToUnits(answer).norm() < settings_.near_answer;
  if (extra > 0) {
    const Vector x = near ? answer : trust_.center();
    design.push_back(co_await oracle.MeasureAlone(x, extra));
  }
  if (!sqp_.options.anneal) co_return design;
  calls_ *= 1 + settings_.call_growth * static_cast<double>(design.size()) /
                    static_cast<double>(Window());
  co_return design;
}

}  // namespace stratopt::internal
