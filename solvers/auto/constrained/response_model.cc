#include "stratopt/solvers/auto/constrained/response_model.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "stratopt/solvers/auto/common/context.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

constexpr double kTiny = 1e-12;

double Logit(double chance) { return std::log(chance / (1 - chance)); }

// The upper quartile of `slopes` over the `count` shortest `lengths`, or the
// greatest of all if that is 0.
double TypicalSlope(const ArrayXd& slopes, ArrayXd lengths, Index count) {
  const ArrayXd given = lengths;
  std::sort(lengths.begin(), lengths.end());
  const double furthest = lengths[std::min(count, lengths.size() - 1)];
  std::vector<double> near;
  for (Index i = 0; i < slopes.size(); ++i) {
    if (given[i] <= furthest) near.push_back(slopes[i]);
  }
  std::ranges::sort(near);
  const double quartile = near[3 * near.size() / 4];
  return quartile > 0 ? quartile : slopes.maxCoeff();
}

}  // namespace

void ResponseModel::Fit(const Design& design, const Frame& frame,
                        const NoiseProfile& profile, bool sharing) {
  profile_ = profile;
  exact_ = nullptr;
  const bool straddles =
      role_ == Role::kObjective || (profile.low <= 0 && profile.high > 0);
  if (std::exchange(by_odds_, profile.two_valued() && straddles) != by_odds_) {
    surrogate_.reset();
    variances_ = TermVariances(rules_);
    learning_ = false;
    freedom_ = HUGE_VAL;
  }
  for (int pass = 0; pass < (by_odds_ ? settings_.odds_passes : 1); ++pass) {
    Refit(design, frame, sharing);
  }
}

void ResponseModel::Know(Exact exact, const Box& box, const Frame& frame,
                         double step) {
  step_ = step;
  exact_ = std::move(exact);
  box_ = box;
  frame_ = frame;
  const auto [value, slope] = exact_(frame.center);
  known_origin_ = role_ == Role::kObjective ? value : 0;
  if (surrogate_) return;
  unit_ = std::max(
      {slope.cwiseProduct(frame.radii).norm(), 1e-3 * std::abs(value), 1e-300});
}

QuadraticModel ResponseModel::ExpandExactly(const Vector& u) const {
  const Vector x = frame_.center + frame_.radii.cwiseProduct(u);
  const auto slope = [&](const Vector& point) -> Vector {
    return exact_(point).second.cwiseProduct(frame_.radii) / unit_;
  };
  QuadraticModel model = {slope(x), Matrix(u.size(), u.size())};
  for (Index i = 0; i < u.size(); ++i) {
    const Vector offset = step_ * frame_.radii[i] * Vector::Unit(u.size(), i);
    const Vector ahead = box_.Project(x + offset);
    const Vector behind = box_.Project(x - offset);
    model.hessian.col(i) =
        (slope(ahead) - slope(behind)) /
        std::max(step_, (ahead[i] - behind[i]) / frame_.radii[i]);
  }
  model.hessian = (model.hessian + model.hessian.transpose()).eval() / 2;
  return model;
}

void ResponseModel::Refit(const Design& design, const Frame& frame,
                          bool sharing) {
  Evidence evidence = Gather(design, frame);
  const double old_unit = unit_;
  by_odds_ ? InOdds(design, sharing, evidence) : InUnits(design, evidence);
  if (learning_) {
    variances_.Rescale(
        std::exp((frame.radii.array() / frame_.radii.array()).log().mean()),
        unit_ / old_unit);
  }
  frame_ = frame;
  surrogate_.reset();
  if (!by_odds_ && evidence.values.isZero(0)) return;
  learning_ = true;
  SetTerms(sharing);
  if (noisy() || by_odds_) {
    // No polynomial could explain points far away, and in noise they would
    // outvote the rest.
    const ArrayXd beyond =
        (evidence.points.colwise().norm().transpose().array() -
         settings_.noise_reach)
            .max(0);
    evidence.extra_variances += settings_.far_variance *
                                variances_.values().head<4>().sum() *
                                beyond.pow(6);
  }
  for (int attempt = 0; attempt < 4; ++attempt) {
    surrogate_ = variances_.Fit(evidence, 0);
    if (!surrogate_ || !Learn(evidence, design)) break;
  }
}

Evidence ResponseModel::Gather(const Design& design, const Frame& frame) {
  const Index count = std::ssize(design);
  Evidence evidence = {.points = Matrix(frame.center.size(), count),
                       .values = ArrayXd(count),
                       .calls = ArrayXd(count),
                       .heights = ArrayXd::Zero(count),
                       .extra_variances = ArrayXd::Zero(count),
                       .blocks = Eigen::ArrayXi(count),
                       .one_level = true};
  for (Index i = 0; i < count; ++i) {
    evidence.points.col(i) = frame.ToUnits(design[i].x);
    evidence.values[i] = design[i].means[response_];
    evidence.calls[i] = design[i].calls;
    evidence.blocks[i] = design[i].block;
  }
  return evidence;
}

double ResponseModel::Foresee(const Vector& x) const {
  return origin_ + unit_ * (surrogate_->CenterValue(0) +
                            surrogate_->Change(frame_.ToUnits(x)));
}

// One round of iteratively reweighted least squares, from the last fit.
void ResponseModel::InOdds(const Design& design, bool sharing,
                           Evidence& evidence) {
  const Index count = evidence.values.size();
  const double range = profile_.high - profile_.low;
  const ArrayXd shares = (evidence.values - profile_.low) / range;
  if (!noisy()) evidence.calls.setOnes();
  // Calls that all agree still leave room for half an event.
  const double least = 1 / (2 * evidence.calls.sum() + 2);
  ArrayXd deviations(count);
  for (Index i = 0; i < count; ++i) {
    const double foreseen = surrogate_ ? Logistic(Foresee(design[i].x)) : 0.5;
    // Leaning towards the point's own share damps the iteration.
    const double chance =
        std::clamp(std::lerp(foreseen, shares[i],
                             surrogate_ ? settings_.odds_damping
                                        : settings_.first_odds_damping),
                   least, 1 - least);
    const double weight = chance * (1 - chance);
    evidence.values[i] = Logit(chance) + (shares[i] - chance) / weight;
    deviations[i] = 1 / std::sqrt(weight * evidence.calls[i]);
  }
  // Where one event implies the other, shared scenarios correlate two points by
  // exp(-|difference in log-odds| / 2). Other directions are taken to be no
  // better, and a twentieth of the noise to be unshared.
  const double slope =
      surrogate_
          ? ExpandAt(Vector::Zero(evidence.points.rows())).gradient.norm()
          : 1;
  evidence.covariance = deviations.square().matrix().asDiagonal();
  for (Index j = 0; sharing && noisy() && j < count; ++j) {
    for (Index i = j + 1; i < count; ++i) {
      if (evidence.blocks[i] != evidence.blocks[j]) continue;
      const double distance =
          (evidence.points.col(i) - evidence.points.col(j)).norm();
      evidence.covariance(i, j) =
          settings_.odds_shared * deviations[i] * deviations[j] *
          std::exp(-distance * std::max(0.3, slope) * settings_.odds_parting);
    }
  }

  evidence.slope_precision = 1 / settings_.odds_slope;
  origin_ = 0;
  unit_ = 1;
  // Without noise, the indicator changes where its odds are even.
  threshold_ = Logit(noisy() ? std::clamp(-profile_.low / range, 1e-4, 1 - 1e-4)
                             : settings_.exact_odds);
}

void ResponseModel::InUnits(const Design& design, Evidence& evidence) {
  const ArrayXd lengths = evidence.points.colwise().norm();

  Index nearest = 0;
  lengths.minCoeff(&nearest);
  if (surrogate_ && noisy()) {
    const double here = Foresee(design[nearest].x);
    for (Index i = 0; i < lengths.size(); ++i) {
      evidence.heights[i] = std::max(0.0, Foresee(design[i].x) - here);
    }
  }
  origin_ = evidence.values[nearest];
  threshold_ = 0;
  evidence.values -= origin_;
  if (evidence.values.isZero(0)) return;
  unit_ = TypicalSlope(
      evidence.values.abs() / lengths.max(noisy() ? 1 : 1e-3), lengths,
      noisy() ? 2 * lengths.size() / 3 : 2 * evidence.points.rows() + 1);
  evidence.values /= unit_;
  evidence.heights /= unit_;
  evidence.slope_precision =
      settings_.slope_precision / static_cast<double>(evidence.points.rows());
  for (Index i = 0; i < lengths.size(); ++i) {
    // A rare large value near the centre is part of a constraint's mean.
    const bool near = noisy() && lengths[i] < settings_.noise_reach;
    const bool counts =
        role_ == Role::kObjective ? evidence.values[i] < 0 : near;
    if (counts || (keeps_tails_ && near)) continue;
    DiscountOutlier(i,
                    settings_.outlier * std::max(1.0, lengths[i] * lengths[i]),
                    evidence);
  }
}

// Turns on the terms that the noise calls for. These are only where learning
// starts.
void ResponseModel::SetTerms(bool sharing) {
  const bool learns_noise = noisy() && !by_odds_;

  variances_.Use(kScenarioLevel, learns_noise && sharing, 1);
  variances_.Use(kScenarioSlope, learns_noise && sharing, 0.1);
  variances_.Use(kScenarioQuadratic, learns_noise && sharing, 0.01);
  variances_.Use(kRough, !noisy() && !by_odds_, 1e-6);
  variances_.Use(kNoise, learns_noise, sharing ? 0.01 : 0.3);
  variances_.Use(kRelativeNoise, learns_noise, 1e-4);
  PerTerm& values = variances_.values();
  values = values.min(1e6);
  // Log-odds have a scale of their own, which the radii follow.
  if (by_odds_ && noisy()) {
    const auto dimension = static_cast<double>(frame_.center.size());
    values.head<4>() << 1, 1 / dimension, settings_.odds_cubic / dimension,
        settings_.odds_cubic / 40 / dimension;
  }
  if (by_odds_) values = values.min(1);
}

bool ResponseModel::Learn(const Evidence& evidence, const Design& design) {
  if (by_odds_ && noisy()) return false;

  Surrogate::Shares shares = surrogate_->Explain();
  if (!shares.expected.allFinite() || !shares.seen.allFinite()) return false;
  // The calls within a point show the noise directly.
  const double total = variances_[kScenarioLevel] + variances_[kNoise];
  const Term term =
      variances_[kScenarioLevel] > variances_[kNoise] ? kScenarioLevel : kNoise;
  for (Index i = 0; total > 0 && i < evidence.values.size(); ++i) {
    const double square = evidence.points.col(i).squaredNorm();
    const double reach = settings_.noise_reach;
    if (evidence.calls[i] < 2 || square > reach * reach) continue;
    const double weight = (evidence.calls[i] - 1) * std::exp(-2 * square);
    shares.expected[term] += weight;
    shares.seen[term] +=
        weight * design[i].variances[response_] / (unit_ * unit_ * total);
  }
  freedom_ = total > 0 ? shares.expected[term] : HUGE_VAL;
  const bool far_off = variances_.Learn(shares, noisy());
  variances_.FloorHessianVariance(
      ExpandAt(Vector::Zero(evidence.points.rows())).hessian);
  return far_off && !by_odds_;
}

double ResponseModel::Value(const Vector& u) const {
  if (known()) {
    return std::min(
        1e3, (exact_(frame_.center + frame_.radii.cwiseProduct(u)).first -
              known_origin_) /
                 unit_);
  }
  const double change = !surrogate_ ? 0 : surrogate_->Change(u);
  if (role_ == Role::kObjective) return change;
  return (origin_ - threshold_) / unit_ + change +
         (!surrogate_ ? 0 : surrogate_->CenterValue(0));
}

double ResponseModel::Value(const DesignPoint& design_point) const {
  const Vector u = frame_.ToUnits(design_point.x);
  if (noisy()) return Value(u);
  const double mean = design_point.means[response_];
  if (role_ == Role::kObjective) {
    return by_odds_ ? mean / (profile_.high - profile_.low)
                    : (mean - origin_) / unit_;
  }
  if (!by_odds_) return mean / unit_;
  return mean > 0 ? std::max(1.0, Value(u)) : std::min(0.0, Value(u));
}

QuadraticModel ResponseModel::ExpandAt(const Vector& u) const {
  if (known()) return ExpandExactly(u);
  if (surrogate_) return surrogate_->ExpandAt(u);
  return {Vector::Zero(u.size()), Matrix::Zero(u.size(), u.size())};
}

double ResponseModel::Error(const Vector& u) const {
  if (!surrogate_) return 0;
  const Forecast forecast = surrogate_->Predict(u, HUGE_VAL);
  return std::sqrt(std::max(0.0, forecast.variance));
}

double ResponseModel::ErrorOfChange(const Vector& u) const {
  return !surrogate_
             ? 0
             : std::sqrt(surrogate_->Predict(u, HUGE_VAL).change_variance);
}

double ResponseModel::Mean(const Vector& u) const {
  if (known()) return known_origin_ + unit_ * Value(u);
  if (!surrogate_) return origin_;
  const double value =
      origin_ + unit_ * (surrogate_->CenterValue(0) + surrogate_->Change(u));
  return by_odds_ ? std::lerp(profile_.low, profile_.high, Logistic(value))
                  : value;
}

Matrix ResponseModel::SlopeCovariance() const {
  const Index size = frame_.center.size();
  return !surrogate_ ? Matrix::Zero(size, size) : surrogate_->SlopeCovariance();
}

double ResponseModel::NoiseOfSlope() const {
  if (!surrogate_ || !noisy()) return 0;
  if (by_odds_) return 1;
  return settings_.own_noise_ratio * variances_[kNoise] +
         settings_.shared_noise_ratio *
             (variances_[kScenarioSlope] + variances_[kScenarioQuadratic]);
}

bool ResponseModel::smooth_scenarios() const {
  return variances_[kScenarioSlope] > variances_[kNoise];
}

double ResponseModel::Scatter(const Vector& u, double calls) const {
  if (!surrogate_) return 0;
  return surrogate_->Predict(u, calls).variance +
         (variances_[kScenarioLevel] +
          u.squaredNorm() * variances_[kScenarioSlope]) /
             calls;
}

Vector ResponseModel::SlopeGain(const Vector& u) const {
  if (!surrogate_) return Vector::Zero(u.size());
  const Forecast forecast = surrogate_->Predict(u, 1);
  // A call at even odds has this variance.
  return forecast.with_slope /
         std::sqrt(forecast.variance + (by_odds_ ? 4 : kTiny * kTiny));
}

}  // namespace stratopt::internal
