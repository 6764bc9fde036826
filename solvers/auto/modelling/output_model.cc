#include "stratopt/solvers/auto/modelling/output_model.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "stratopt/base/principal_axes.h"
#include "stratopt/solvers/auto/modelling/log_odds.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

// Learning costs more than a fit, so a large model learns at every other one.
constexpr Index kQuickToLearn = 80;
constexpr double kTiny = 1e-12;
constexpr double kFailureCurvature = 0.02;

double Size(const Matrix& hessian) {
  return hessian.norm() / std::sqrt(static_cast<double>(hessian.rows()));
}

// An output such as a queue's wait explodes beyond its limit, and so does its
// noise. Violations that dwarf any room to spare count by their logarithm.
void CompressViolations(const ModelSettings& settings, Observed& observed) {
  const NoiseProfile& profile = observed.profile;
  if (!profile.noisy || !profile.between || !(profile.low < 0)) return;
  const double knee = -settings.steep_violation * profile.low;
  for (Index i = 0; i < observed.means.size(); ++i) {
    const double ratio = observed.means[i] / knee;
    if (!(ratio > 1)) continue;
    observed.means[i] = knee * (1 + std::log(ratio));
    observed.variances[i] /= ratio * ratio;
  }
}

// The points and their calls, with no values yet.
Evidence BlankEvidence(const PointSet& points, const Observed& observed) {
  const Index count = points.size();
  Evidence evidence = {.points = points.units(),
                       .values = ArrayXd::Zero(count),
                       .calls = observed.calls,
                       .heights = ArrayXd::Zero(count),
                       .extra_variances = ArrayXd::Zero(count),
                       .blocks = Eigen::ArrayXi(count),
                       .one_level = true};
  std::ranges::transform(points.design(), evidence.blocks.begin(),
                         &DesignPoint::block);
  return evidence;
}

}  // namespace

OutputModel::OutputModel(const Context& context, Role role, Index response)
    : context_(context),
      role_(role),
      response_(response),
      variances_(LearningRules(context.settings)) {
  traits_.equality =
      role == Role::kConstraint && response < context.goal.response_count() &&
      context.goal.constraint(response).relation == Relation::kEqual;
}

Observed OutputModel::Observe(const PointSet& points,
                              const FitOptions& /*options*/) {
  const Goal& goal = context_.goal;
  const Index count = points.size();
  Observed observed = {ArrayXd(count), ArrayXd::Constant(count, NAN),
                       ArrayXd(count)};
  if (response_ < goal.response_count()) {
    observed.profile = context_.noise.profile(response_);
    for (Index i = 0; i < count; ++i) {
      const DesignPoint& point = points.design()[i];
      observed.means[i] =
          std::isinf(point.means[response_]) ? NAN : point.means[response_];
      observed.variances[i] = point.variances[response_];
      observed.calls[i] = point.calls;
    }
    return observed;
  }
  const double limit =
      std::max(1e-3, goal.failure_limit() -
                         (1 - settings_.failure_aim) * goal.failure_share());
  observed.profile = {
      .noisy = true, .low = -limit, .high = 1 - limit, .calls = HUGE_VAL};
  for (Index i = 0; i < count; ++i) {
    const DesignPoint& point = points.design()[i];
    observed.means[i] = point.failure_share() - limit;
    observed.calls[i] =
        std::max(1.0, point.failures + (point.worked() ? point.calls : 0));
  }
  return observed;
}

ArrayXd OutputModel::CallsOf(const Sample& sample) const {
  if (response_ < context_.goal.response_count()) {
    return context_.goal.Read(sample).row(response_);
  }
  return Eigen::Map<const ArrayXd>(sample.values.data(), sample.size())
             .isNaN()
             .cast<double>() +
         profile_.low;
}

bool OutputModel::Fit(const PointSet& points, const FitOptions& options) {
  Observed observed = Observe(points, options);
  for (const auto& [multiplier, constraint] : multiples_) {
    for (Index i = 0; i < points.size(); ++i) {
      observed.means[i] +=
          multiplier * points.design()[i].means[constraint->response_];
    }
  }
  const bool plain = role_ == Role::kConstraint && !traits_.equality &&
                     response_ < context_.goal.response_count() &&
                     !context_.goal.composite(response_);
  event_share_ = plain && (!options.one_scenario || observed.profile.high > 0)
                     ? RecastRareLoss(settings_, observed)
                     : 1;
  if (plain && !options.one_scenario) CompressViolations(settings_, observed);
  return FitTo(points, observed, options);
}

void OutputModel::set_multiples(std::vector<Multiple> multiples) {
  const auto add = [&](double sign) {
    for (const auto& [multiplier, constraint] : multiples_) {
      if (!constraint->started_ || !started_) {
        started_ = false;
        return;
      }
      origin_ += sign * multiplier * constraint->origin_;
      const double ratio = sign * multiplier * constraint->unit_ / unit_;
      expansion_.gradient += ratio * constraint->expansion_.gradient;
      expansion_.hessian += ratio * constraint->expansion_.hessian;
    }
  };
  add(-1);
  multiples_ = std::move(multiples);
  add(1);
}

double OutputModel::MultipleOf(const OutputModel& constraint) const {
  const auto found =
      std::ranges::find(multiples_, &constraint, &Multiple::constraint);
  return found == multiples_.end()
             ? 0
             : found->multiplier * constraint.unit() / unit();
}

// Keeps only the beliefs that hold for the kind of noise that there now is.
void OutputModel::FollowNoise(const FitOptions& options) {
  // A point with a failure has left its block, so the share of failures must
  // treat all points as independent, or it would count those more than the
  // rest.
  const bool common =
      context_.noise.common() && response_ < context_.goal.response_count();
  const bool noisy = profile_.noisy && !(common && options.one_scenario);
  const bool by_odds = profile_.two_valued() && role_ == Role::kConstraint &&
                       profile_.low <= 0 && profile_.high > 0;
  if (started_ && noisy && common && !traits_.noisy && !by_odds && !by_odds_) {
    // What one smooth scenario has taught holds for the others too.
    variances_.values().segment<4>(kScenarioLevel) << 1, 0.1, 0.01, 0.001;
  } else if (by_odds != by_odds_ || noisy != traits_.noisy ||
             (noisy && common) != shared_) {
    started_ = false;
  }
  by_odds_ = by_odds;
  chance_ = noisy ? std::clamp(profile_.low / (profile_.low - profile_.high),
                               1e-6, 1 - 1e-4)
                  : settings_.exact_odds;
  traits_.noisy = noisy;
  shared_ = noisy && common;
}

bool OutputModel::FitTo(const PointSet& points, const Observed& observed,
                        const FitOptions& options) {
  profile_ = observed.profile;
  FollowNoise(options);
  offset_ = points.frame().origin();
  surrogate_.reset();
  traits_.flat = Idle(observed);
  if (traits_.flat) return true;
  if (!started_) Start(points, observed);

  // A model that is fitted after every call can take its time to learn.
  const bool patient =
      fits_ > 0 && role_ == Role::kObjective && !shared_ && !of_residuals();
  const int64_t passes = by_odds_  ? settings_.odds_passes
                         : patient ? 1
                                   : settings_.most_passes;
  for (int64_t pass = 0; pass < passes; ++pass) {
    Evidence evidence = BlankEvidence(points, observed);
    Gather(points, observed, evidence);
    surrogate_ = variances_.Fit(evidence, curvature_);
    if (!surrogate_ || !Update()) {
      surrogate_.reset();
      return false;
    }
    started_ = true;
    const bool far_off = options.learns && Learn(points, observed);
    if (!far_off && !by_odds_) break;
  }
  return true;
}

// A constraint that is far from its limit at every point needs no fit, and
// values that are all the same allow none.
bool OutputModel::Idle(const Observed& observed) {
  const auto missing = observed.means.isNaN();
  const double high = missing.select(-HUGE_VAL, observed.means).maxCoeff();
  const double range =
      high - missing.select(HUGE_VAL, observed.means).minCoeff();
  const bool far =
      role_ == Role::kConstraint && !traits_.equality && high + range < 0;
  const bool level = range == 0 && !(started_ && role_ == Role::kObjective);
  if (range >= 0 && (by_odds_ || !(far || level))) return false;
  started_ = by_odds_ = false;
  origin_ = range >= 0 ? high : 0;
  unit_ = role_ == Role::kConstraint && high < 0 && range >= 0 ? -high : 1;
  return true;
}

std::optional<double> OutputModel::Scale(const PointSet& points,
                                         const Observed& observed) {
  const Design& design = points.design();
  const ArrayXd lengths = observed.means.isNaN().select(
      HUGE_VAL, points.units().colwise().norm().transpose().array());
  Index nearest = 0;
  lengths.minCoeff(&nearest);
  origin_ = observed.means[nearest];

  // Within a block, changes are from its first point.
  std::map<int, Index> firsts;
  std::vector<double> changes;
  double squares = 0;
  double freedom = 0;
  for (Index i = 0; i < lengths.size(); ++i) {
    if (std::isnan(observed.means[i])) continue;
    const Index base =
        firsts.try_emplace(shared_ ? design[i].block : 0, i).first->second;
    const double change = std::abs(observed.means[i] - observed.means[base]);
    if (design[i].x != design[base].x) {
      changes.push_back(change);
    } else if (i != base) {
      squares += change * change / 2;
      ++freedom;
    }
    if (!std::isfinite(observed.variances[i])) continue;
    squares += observed.variances[i];
    ++freedom;
  }
  const double noise =
      traits_.noisy && freedom > 0 ? std::sqrt(squares / freedom) : 0;
  unit_ = (changes.empty() ? 0
                           : Typical(Eigen::Map<ArrayXd>(
                                 changes.data(), std::ssize(changes)))) *
              1.3 +
          (shared_ ? 0 : 1.4 * noise);
  if (!(unit_ > 0)) {
    unit_ = std::max(1e-100, observed.means.isNaN()
                                 .select(0.0, observed.means - origin_)
                                 .abs()
                                 .maxCoeff());
  }
  if (freedom == 0) return std::nullopt;
  return 2 * std::pow(noise / unit_, 2) + 1e-8;
}

// These are only where learning starts.
void OutputModel::Start(const PointSet& points, const Observed& observed) {
  const Index size = points.frame().freedom();
  fits_ = 0;
  traits_.freedom = HUGE_VAL;
  curvature_ = role_ == Role::kObjective ? 1 : 0;
  expansion_ = {Vector::Zero(size), Matrix::Identity(size, size)};
  PerTerm& values = variances_.values() = TermVariances::Smooth();
  if (by_odds_) {
    unit_ = 1;
    return;
  }
  values[kRelativeNoise] = of_residuals() ? 0 : 1e-4;
  const std::optional<double> noise = Scale(points, observed);
  if (!traits_.noisy) {
    values[kRough] = 1e-6;
  } else if (shared_) {
    values.segment<4>(kScenarioLevel) << noise.value_or(1), 0.1, 0.01, 0.001;
    values[kNoise] = 0.01;
    if (of_residuals()) {
      values.segment<3>(kScenarioSlope) *= 0.3 * values[kScenarioLevel];
      values[kNoise] *= values[kScenarioLevel];
    }
  } else {
    values[kNoise] = noise.value_or(0.3);
    // Probes that span much of a box may straddle dimples, which must not pass
    // for noise.
    if ((!context_.anchored || context_.Bounded()) && !of_residuals()) {
      values[kRough] = settings_.box_roughness;
    }
  }
}

void OutputModel::Gather(const PointSet& /*points*/, const Observed& observed,
                         Evidence& evidence) {
  const Matrix& points = evidence.points;
  const ArrayXd foreseen =
      points.transpose() * expansion_.gradient + (expansion_.hessian * points)
                                                         .cwiseProduct(points)
                                                         .colwise()
                                                         .sum()
                                                         .transpose() /
                                                     2;
  const auto dimension = static_cast<double>(points.rows());
  if (by_odds_) {
    Observed read = observed;
    read.profile.noisy = traits_.noisy;
    WeighOdds(settings_, read,
              started_ ? (foreseen + origin_).eval() : ArrayXd(),
              started_ ? expansion_.gradient.norm() : 1, shared_, evidence);
    if (!started_) origin_ = 0;
    evidence.values -= origin_;
    // Log-odds have a scale of their own, which the radii follow.
    PerTerm& values = variances_.values();
    if (traits_.noisy) {
      values.head<4>() << 1, 1 / dimension, settings_.odds_cubic / dimension,
          settings_.odds_cubic / 40 / dimension;
    }
    values = values.min(1);
    // Failures are too few to show a curve, and a line lets far points help.
    if (response_ == context_.goal.response_count()) {
      values.head<4>() *= kFailureCurvature;
    }
  } else {
    evidence.values = (observed.means - origin_) / unit_;
    evidence.heights = foreseen.max(0);
    evidence.slope_precision =
        (shared_ && variances_[kNoise] > 0 ? settings_.shared_slope_precision
                                           : settings_.slope_precision) /
        dimension;
    DiscountOutliers(foreseen, evidence);
  }
  if (by_odds_ || (shared_ ? variances_[kNoise] > 0
                           : traits_.noisy && role_ != Role::kObjective)) {
    // No polynomial could explain points far away, and in noise they would
    // outvote the rest.
    const ArrayXd beyond =
        (points.colwise().norm().transpose().array() - settings_.noise_reach)
            .max(0);
    evidence.extra_variances += settings_.far_variance *
                                variances_.values().head<4>().sum() *
                                beyond.pow(6);
  }
  const Mask missing = observed.means.isNaN();
  evidence.values = missing.select(0.0, evidence.values);
  evidence.extra_variances =
      missing.select(1 / kTiny, evidence.extra_variances);
}

void OutputModel::DiscountOutliers(const ArrayXd& foreseen,
                                   Evidence& evidence) {
  const double slope =
      expansion_.gradient.norm() + std::sqrt(variances_[kScenarioSlope]);
  const double second_difference = Size(expansion_.hessian);
  const double ratio =
      KeepsTails() ? settings_.outlier_among_tails : settings_.outlier;
  const ArrayXd lengths = evidence.points.colwise().norm();
  // A block's level is that of its point nearest the centre.
  std::map<int, Index> nearest;
  for (Index i = 0; shared_ && i < lengths.size(); ++i) {
    if (std::isnan(evidence.values[i])) continue;
    Index& place = nearest.try_emplace(evidence.blocks[i], i).first->second;
    if (lengths[i] < lengths[place]) place = i;
  }
  const ArrayXd levels = evidence.values - foreseen;
  RunningMoments spread;
  outliers_ = 0;
  for (Index i = 0; i < lengths.size(); ++i) {
    double& value = evidence.values[i];
    if (std::isnan(value)) continue;
    const Index base = shared_ ? nearest[evidence.blocks[i]] : -1;
    const double level = shared_ ? levels[base] : 0;
    const double length = lengths[i];
    if (base == i && length < settings_.noise_reach) {
      spread.Add(level * std::sqrt(evidence.calls[i]));
    }
    if (base == i ||
        (KeepsTails() ? traits_.noisy && length < settings_.noise_reach
                      : value < level)) {
      continue;
    }
    value -= level;
    DiscountOutlier(
        i,
        ratio * (length * (slope + length * second_difference) +
                 std::sqrt(variances_[kNoise]) + (KeepsTails() ? 1 : 0)) +
            settings_.outlier_floor,
        evidence);
    value += level;
    if (evidence.extra_variances[i] > 0 &&
        evidence.blocks[i] != evidence.blocks[0]) {
      ++outliers_;
    }
  }
  // Learning would take long to reach a level's variance that dwarfs the rest.
  if (shared_ && spread.count() > 1) {
    double& level = variances_.values()[kScenarioLevel];
    level = std::clamp(spread.variance() / 10, level, std::max(level, 1e8));
  }
}

bool OutputModel::Update() {
  origin_ += unit_ * surrogate_->CenterValue(0);
  expansion_ = surrogate_->ExpandAt(offset_);
  return expansion_.hessian.allFinite();
}

Surrogate::Shares OutputModel::Explain(const PointSet& points,
                                       const Observed& observed) {
  Surrogate::Shares shares = surrogate_->Explain();
  const double total = variances_[kScenarioLevel] + variances_[kNoise];
  if (total == 0 || (!shared_ && role_ == Role::kObjective)) return shares;
  // The calls within a point show the noise directly.
  const Term term =
      variances_[kScenarioLevel] > variances_[kNoise] ? kScenarioLevel : kNoise;
  for (Index i = 0; i < points.size(); ++i) {
    const double length = points.units().col(i).norm();
    if (!std::isfinite(observed.variances[i]) ||
        length > settings_.noise_reach) {
      continue;
    }
    const double weight =
        (observed.calls[i] - 1) * std::exp(-2 * length * length);
    shares.expected[term] += weight;
    shares.seen[term] +=
        weight * observed.variances[i] / (unit_ * unit_ * total);
  }
  traits_.freedom = shares.expected[term];
  return shares;
}

// Returns whether a variance is still far too small.
bool OutputModel::Learn(const PointSet& points, const Observed& observed) {
  if (by_odds_ && traits_.noisy) return false;
  const int64_t period = shared_ || fits_ < 4 || of_residuals() ? 1
                         : role_ == Role::kConstraint
                             ? settings_.learning_period
                         : points.size() < kQuickToLearn ? 1
                                                         : 2;
  bool far_off = false;
  if (++fits_ % period == 0) {
    const Surrogate::Shares shares = Explain(points, observed);
    if (const PerTerm& expected = shares.expected; expected.allFinite()) {
      roughness_ =
          expected.tail<kTermCount - kRough>().sum() / (expected.sum() + kTiny);
      misfit_ = variances_[kRough] > 0
                    ? (expected[kRough] + expected[kRelativeNoise] / 3) /
                          (expected.sum() + kTiny)
                    : 0;
    }
    far_off = variances_.Learn(shares, traits_.noisy);
  }
  if (by_odds_ || of_residuals()) return far_off;
  const Matrix& hessian = expansion_.hessian;
  if (role_ == Role::kObjective) {
    curvature_ = PrincipalAxes(hessian).variances.cwiseAbs().mean();
  }
  variances_.FloorHessianVariance(hessian);
  return far_off;
}

void OutputModel::Move(const Vector& u) {
  if (!surrogate_) return;
  origin_ +=
      unit_ * (surrogate_->Change(offset_ + u) - surrogate_->Change(offset_));
  offset_ += u;
  expansion_ = surrogate_->ExpandAt(offset_);
}

void OutputModel::Transform(const Matrix& change, double calls) {
  surrogate_.reset();
  if (!started_) return;
  expansion_.gradient = change.transpose() * expansion_.gradient;
  expansion_.hessian = change.transpose() * expansion_.hessian * change;
  const double factor = Size(change);
  curvature_ *= factor * factor;
  variances_.Rescale(factor, 1);
  if (by_odds_ || of_residuals()) return;
  // Values are kept of order 1.
  SetUnit(unit_ *
          std::clamp(Size(expansion_.hessian) + expansion_.gradient.norm() +
                         std::sqrt(variances_[kNoise] / calls),
                     0.1, 10.0));
}

void OutputModel::SetUnit(double unit) {
  const double factor = std::max(unit, 1e-150) / unit_;
  unit_ *= factor;
  expansion_.gradient /= factor;
  expansion_.hessian /= factor;
  curvature_ /= factor;
  variances_.Rescale(1, factor);
}

double OutputModel::unit() const {
  if (by_odds_) return (profile_.high - profile_.low) * chance_ * (1 - chance_);
  double unit = unit_;
  for (const auto& [multiplier, constraint] : multiples_) {
    unit = std::max(unit, std::abs(multiplier) * constraint->unit_);
  }
  return unit;
}

double OutputModel::Value(const Vector& u) const {
  double change = surrogate_ ? surrogate_->Change(u) : 0;
  if (role_ == Role::kObjective) {
    change *= unit_ / unit();
    for (const auto& [multiplier, constraint] : multiples_) {
      if (constraint->surrogate_) {
        change -= MultipleOf(*constraint) * constraint->surrogate_->Change(u);
      }
    }
    return change;
  }
  return change + (by_odds_ ? origin_ - Logit(chance_) : origin_ / unit_);
}

double OutputModel::ValueOf(const DesignPoint& point, const Vector& u) const {
  const double mean = point.means[response_];
  if (!by_odds_) return mean / unit();
  return mean > 0 ? std::max(1.0, Value(u)) : std::min(0.0, Value(u));
}

double OutputModel::Mean(const Vector& u) const {
  double value = origin_ + (surrogate_ ? unit_ * surrogate_->Change(u) : 0);
  for (const auto& [multiplier, constraint] : multiples_) {
    value -= multiplier * constraint->Mean(u);
  }
  return by_odds_ ? std::lerp(profile_.low, profile_.high, Logistic(value))
                  : value;
}

QuadraticModel OutputModel::ExpandAt(const Vector& u) const {
  QuadraticModel model = !surrogate_
                             ? QuadraticModel{Vector::Zero(u.size()),
                                              Matrix::Zero(u.size(), u.size())}
                         : u == offset_ ? expansion_
                                        : surrogate_->ExpandAt(u);
  if (multiples_.empty()) return model;
  model = {unit_ / unit() * model.gradient, unit_ / unit() * model.hessian};
  for (const auto& [multiplier, constraint] : multiples_) {
    const QuadraticModel other = constraint->ExpandAt(u);
    model.gradient -= MultipleOf(*constraint) * other.gradient;
    model.hessian -= MultipleOf(*constraint) * other.hessian;
  }
  return model;
}

double OutputModel::Error(const Vector& u) const {
  return surrogate_ ? std::sqrt(std::max(
                          0.0, surrogate_->Predict(u, HUGE_VAL).variance))
                    : 0;
}

double OutputModel::CallVariance() const {
  if (!traits_.noisy || traits_.flat) return 0;
  return by_odds_ ? event_share_ / (chance_ * (1 - chance_))
                  : variances_[kNoise] + variances_[kScenarioLevel];
}

bool OutputModel::Explodes(const DesignPoint& point, const DesignPoint* base,
                           const Frame& frame, double reduction) const {
  if (!surrogate_ || !std::isfinite(point.means[0]) ||
      (shared_ && base == nullptr) ||
      context_.search.space().question().RarestTail() < 1) {
    return false;
  }
  const Vector u = frame.UnitsOf(point.x);
  double surprise = (point.means[0] - Mean(u)) / unit_;
  double variance = surrogate_->Predict(u, point.calls).variance;
  if (shared_) {
    const Vector from = frame.UnitsOf(base->x);
    const double square = (u - from).squaredNorm();
    surprise -= (base->means[0] - Mean(from)) / unit_;
    variance += (variances_[kNoise] +
                 square * (variances_[kScenarioSlope] +
                           square * variances_[kScenarioQuadratic])) /
                point.calls;
  }
  return surprise > std::min(reduction, 3.0) +
                        settings_.explosion_errors * std::sqrt(variance);
}

}  // namespace stratopt::internal
