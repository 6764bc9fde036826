#include "stratopt/solvers/auto/local/local_model.h"

#include <algorithm>
#include <cmath>

#include "stratopt/base/principal_axes.h"
#include "stratopt/solvers/auto/common/context.h"

namespace stratopt::internal {
namespace {

using Eigen::Index;

// Learning costs more than a fit, so a large model learns at every other one.
constexpr Index kQuickToLearn = 80;

constexpr double kTiny = 1e-12;

double Size(const Matrix& hessian) {
  return hessian.norm() / std::sqrt(static_cast<double>(hessian.rows()));
}

// Newton's method on the whole surrogate, within the ball and the half-spaces.
void FindStep(const QuadraticModel& quadratic,
              const std::vector<Halfspace>& halfspaces, Plan& plan) {
  const auto consider = [&](const Vector& step) {
    const double predicted_reduction = -plan.surrogate.Change(step);
    if (!(predicted_reduction > plan.predicted_reduction)) return;
    plan.step = step;
    plan.predicted_reduction = predicted_reduction;
  };
  plan.step = Vector::Zero(quadratic.gradient.size());
  const Vector first = SolveInHalfspaces(quadratic, 1, halfspaces);
  QuadraticModel there = plan.surrogate.ExpandAt(first);
  there.gradient -= there.hessian * first;
  const Vector second = SolveInHalfspaces(there, 1, halfspaces);
  consider(first);
  consider(second);
  consider((first + second) / 2);
  for (int halvings = 1; halvings < 4 && plan.predicted_reduction == 0;
       ++halvings) {
    consider(std::ldexp(1, -halvings) * first);
  }
}

}  // namespace

LocalModel::LocalModel(const AutoSettings& settings, const Observation& center,
                       Ellipsoid ellipsoid, double unit,
                       const PerTerm& variances)
    : PointSet(center.x, std::move(ellipsoid)),
      settings_(settings),
      unit_(unit),
      variances_(LearningRules(settings), variances),
      center_values_{{center.block, center.value}},
      expansion_{Vector::Zero(center_.size()),
                 Matrix::Identity(center_.size(), center_.size())} {}

void LocalModel::Add(Observation observation) {
  center_values_.try_emplace(observation.block, observation.value);
  observations_.push_back(std::move(observation));
}

Index LocalModel::excess() const {
  const bool noisy = variances_[kNoise] > 0 || variances_[kScenarioSlope] > 0;
  return std::ssize(observations_) -
         WindowSize(center_.size(), noisy ? settings_.common.noisy_spare_points
                                          : settings_.common.spare_points);
}

void LocalModel::ForgetOldest() {
  const bool is_center =
      observations_[0].x == center_ && center_values_.size() == 1;
  observations_.erase(observations_.begin() + (is_center ? 1 : 0));
  center_values_.erase(center_values_.begin(),
                       center_values_.lower_bound(observations_[0].block));
}

Evidence LocalModel::Gather(std::vector<int>& blocks) const {
  const Index count = std::ssize(observations_);
  Evidence evidence = BlankEvidence();
  const double slope =
      expansion_.gradient.norm() + std::sqrt(variances_[kScenarioSlope]);
  const double second_difference = Size(expansion_.hessian);
  for (Index i = 0; i < count; ++i) {
    const Observation& observation = observations_[i];
    if (blocks.empty() || blocks.back() != observation.block) {
      blocks.push_back(observation.block);
    }
    evidence.blocks[i] = static_cast<int>(blocks.size() - 1);

    const Vector u = evidence.points.col(i);
    evidence.heights[i] = std::max(0.0, expansion_.Change(u));
    evidence.values[i] =
        (observation.value - center_values_.at(observation.block)) / unit_;
    const double most = settings_.local.outlier *
                            (u.norm() * (slope + u.norm() * second_difference) +
                             std::sqrt(variances_[kNoise])) +
                        settings_.local.outlier_floor;
    if (evidence.values[i] > 0) DiscountOutlier(i, most, evidence);
  }
  return evidence;
}

std::optional<Plan> LocalModel::Fit(const std::vector<Halfspace>& halfspaces) {
  std::vector<int> blocks;
  const Evidence evidence = Gather(blocks);
  outliers_ = (evidence.extra_variances > 0 && evidence.blocks > 0).count();
  std::optional<Surrogate> surrogate = variances_.Fit(evidence, curvature_);
  if (!surrogate) return std::nullopt;
  Plan plan = {*std::move(surrogate)};
  for (int i = 0; i < std::ssize(blocks); ++i) {
    center_values_[blocks[i]] += unit_ * plan.surrogate.CenterValue(i);
  }
  expansion_ = plan.surrogate.ExpandAt(Vector::Zero(center_.size()));
  if (!expansion_.hessian.allFinite()) return std::nullopt;
  FindStep(expansion_, halfspaces, plan);

  const PrincipalAxes axes(expansion_.hessian);
  const Matrix covariance = plan.surrogate.SlopeCovariance();
  const auto dimension = static_cast<double>(center_.size());
  // The trust region's multiplier, and the slope's error.
  const double pressure = std::max(
      0.0,
      -(expansion_.gradient + expansion_.hessian * plan.step).dot(plan.step));
  const double error = std::sqrt(covariance.trace() / dimension);
  plan.directions = axes.directions;
  plan.stiffness = axes.variances.array().abs() + pressure + error + kTiny;
  plan.weights = plan.directions * plan.stiffness.rsqrt().matrix().asDiagonal();
  plan.regret =
      (covariance * plan.weights).cwiseProduct(plan.weights).sum() / 2;

  if (evidence.values.size() < kQuickToLearn || blocks.size() > 1 ||
      ++fits_ % 2 == 0) {
    Learn(plan.surrogate);
  }
  curvature_ = axes.variances.cwiseAbs().mean();
  variances_.FloorHessianVariance(expansion_.hessian);
  return plan;
}

void LocalModel::Learn(const Surrogate& surrogate) {
  const auto [expected, seen] = surrogate.Explain();
  if (!expected.allFinite() || !seen.allFinite()) return;
  roughness_ =
      expected.tail<kTermCount - kRough>().sum() / (expected.sum() + kTiny);
  if (variances_[kRough] > 0) {
    misfit_ = (expected[kRough] + expected[kRelativeNoise] / 3) /
              (expected.sum() + kTiny);
  }
  variances_.Learn({expected, seen}, /*noisy=*/variances_[kNoise] > 0);
}

void LocalModel::MoveTo(const Plan& plan, const Vector& x) {
  const Vector u = UnitsOf(x);
  const double change = unit_ * plan.surrogate.Change(u);
  for (auto& [block, value] : center_values_) value += change;
  expansion_ = plan.surrogate.ExpandAt(u);
  center_ = x;
}

void LocalModel::Reshape(const Plan& plan, double rate, double radius_factor,
                         const Vector& extents) {
  Replace(Reshaped(plan, rate, radius_factor, extents), radius_factor);
}

void LocalModel::Replace(Ellipsoid ellipsoid, double radius_factor) {
  const Matrix change = ellipsoid_.ToUnits(ellipsoid.radii());
  ellipsoid_ = std::move(ellipsoid);
  expansion_.gradient = change.transpose() * expansion_.gradient;
  expansion_.hessian = change.transpose() * expansion_.hessian * change;
  // Values are kept of order 1.
  const double factor =
      std::clamp(Size(expansion_.hessian) + expansion_.gradient.norm() +
                     std::sqrt(variances_[kNoise] / observations_.back().calls),
                 0.1, 10.0);
  unit_ *= factor;
  expansion_.gradient /= factor;
  expansion_.hessian /= factor;
  curvature_ *= radius_factor * radius_factor / factor;
  variances_.Rescale(radius_factor, factor);
}

}  // namespace stratopt::internal
