#include "stratopt/solvers/auto/calibration/residual_model.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "stratopt/base/principal_axes.h"
#include "stratopt/sampling/mix.h"
#include "stratopt/solvers/auto/common/context.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

constexpr double kTiny = 1e-12;
constexpr int kNewtonSteps = 4;
// This many random sums of the residuals stand for them all.
constexpr Index kSketches = 8;

// By how much the sum of squares of `count` errors may fall short of that
// count, in the worst of `size` directions. It is Marchenko and Pastur's edge.
double ChanceShortfall(double count, Index size) {
  return std::min(count, 2 * std::sqrt(count * static_cast<double>(size)));
}

// By Gram-Schmidt, without the columns that add nothing.
Matrix Orthonormal(const Matrix& columns) {
  Matrix basis(columns.rows(), 0);
  for (const auto& column : columns.colwise()) {
    Vector rest = column - basis * (basis.transpose() * column);
    rest -= basis * (basis.transpose() * rest);
    if (!(rest.norm() > 1e-7 * column.norm()) || basis.cols() == basis.rows()) {
      continue;
    }
    basis.conservativeResize(Eigen::NoChange, basis.cols() + 1);
    basis.rightCols<1>() = rest.normalized();
  }
  return basis.cols() > 0 ? basis : Matrix::Identity(columns.rows(), 1);
}

}  // namespace

Observation ObservationOf(const DesignPoint& point, Index residuals) {
  const Eigen::Map<const Matrix> terms(point.terms.data(), residuals,
                                       std::ssize(point.terms) / residuals);
  const Vector means = terms.rowwise().mean();
  return {point.x, means.squaredNorm(), static_cast<double>(terms.cols()),
          point.block, means};
}

bool ResidualModel::full() const {
  return std::ssize(observations_) >=
         WindowSize(center_.size(), noise_.any
                                        ? settings_.common.noisy_spare_points
                                        : settings_.common.spare_points);
}

// The furthest goes first, unless the search is at rest; then the oldest does.
void ResidualModel::Forget() {
  while (full()) {
    const ArrayXd lengths = BlankEvidence().points.colwise().norm();
    Index furthest = 0;
    const bool far = lengths.maxCoeff(&furthest) > settings_.calibration.far;
    observations_.erase(observations_.begin() +
                        (far                              ? furthest
                         : !noise_.any && lengths[0] == 0 ? 1
                                                          : 0));
  }
}

Evidence ResidualModel::Gather() {
  Evidence evidence = BlankEvidence();
  evidence.one_level = true;
  evidence.slope_precision = 1e-8;
  const ArrayXd lengths = evidence.points.colwise().norm();
  Index nearest = 0;
  lengths.minCoeff(&nearest);
  base_ = observations_[nearest].residuals;
  differences_.resize(base_.size(), lengths.size());
  for (Index i = 0; i < lengths.size(); ++i) {
    differences_.col(i) = observations_[i].residuals - base_;
    evidence.heights[i] = std::sqrt(observations_[i].value);
  }
  const double root = std::sqrt(
      static_cast<double>(std::min(base_.size(), center_.size() + 1)));
  const ArrayXd sizes = differences_.colwise().norm() / root;
  // The nearest observations set the unit.
  ArrayXd sorted = lengths;
  std::sort(sorted.begin(), sorted.end());
  const double reach =
      sorted[std::min(2 * center_.size() + 1, lengths.size() - 1)];
  std::vector<double> slopes;
  for (Index i = 0; i < lengths.size(); ++i) {
    if (i == nearest || (lengths[i] > reach && !noise_.any)) continue;
    slopes.push_back(sizes[i] / std::max(lengths[i], noise_.any ? 1 : 1e-3));
  }
  double unit =
      slopes.empty()
          ? 0
          : Typical(Eigen::Map<ArrayXd>(slopes.data(), std::ssize(slopes)));
  if (!(unit > 0)) unit = std::max(unit_, 1e-100);
  if (unit_ > 0) variances_.Rescale(1, unit / unit_);
  unit_ = unit;
  base_ /= unit;
  differences_ /= unit;
  evidence.heights /= unit * root;
  evidence.center_height = base_.norm() / root;
  // An explosion says only that its point is bad.
  const ArrayXd most =
      settings_.calibration.outlier * (evidence.center_height + lengths.max(1));
  evidence.extra_variances = ((sizes / unit).min(1e50) - most).max(0).square();

  UseTerms();
  return evidence;
}

void ResidualModel::UseTerms() {
  const double noise = std::max(kTiny, noise_.variance / (unit_ * unit_));
  const bool shared = noise_.any && noise_.shared;
  const double count =
      static_cast<double>(std::min(base_.size(), center_.size() + 1));
  variances_.Use(kScenarioLevel, shared, noise);
  variances_.Use(kScenarioSlope, shared, 0.03 * noise);
  variances_.Use(kRough, !noise_.any, 1e-6);
  variances_.Use(kNoise, noise_.any, shared ? 0.01 * noise : noise / 2);
  variances_.Use(kRelativeNoise, noise_.any && !shared,
                 noise / 2 / (base_.squaredNorm() / count + noise));
}

ResidualModel::Expansion ResidualModel::ExpandAt(const Surrogate& surrogate,
                                                 const Vector& u) const {
  const Matrix weights = surrogate.Smoother(u);
  // The noise in many residuals adds to every square. As much of that is taken
  // off as is sure to be there.
  const double sure =
      error_count_ - ChanceShortfall(error_count_, weights.cols());
  return {differences_ * weights,
          (noise_.any ? sure : 0) * weights.transpose() *
              (surrogate.own_variances() * noise_share_).matrix().asDiagonal() *
              weights};
}

QuadraticModel ResidualModel::Quadratic(const Surrogate& surrogate,
                                        const Vector& u,
                                        const Expansion& expansion,
                                        bool second_order) const {
  const Index size = u.size();
  const Vector residuals = base_ + expansion.columns.col(0);
  const auto jacobian = expansion.columns.rightCols(size);
  QuadraticModel model = {2 * (jacobian.transpose() * residuals -
                               expansion.noise.col(0).tail(size)),
                          2 * (jacobian.transpose() * jacobian -
                               expansion.noise.bottomRightCorner(size, size))};
  if (second_order) {
    model.hessian +=
        2 * surrogate.Hessian(
                u, surrogate.Weights(differences_.transpose() * residuals));
  }
  return model;
}

double ResidualModel::Change(const ResidualPlan& plan, const Vector& u) const {
  const Expansion there = ExpandAt(plan.surrogate, u);
  const Vector change = there.columns.col(0) - here_.columns.col(0);
  return change.dot(2 * (base_ + here_.columns.col(0)) + change) -
         there.noise(0, 0) + here_.noise(0, 0);
}

// Only errors along the residuals and their slopes reach the step, so the
// variances are learned from those.
bool ResidualModel::Learn(const Surrogate& surrogate) {
  const Index size = center_.size();
  Matrix columns = differences_ * surrogate.Smoother(Vector::Zero(size));
  columns.col(0) += base_;
  basis_ = Orthonormal(columns.rowwise().reverse());
  const Matrix weights = surrogate.Weights(differences_.transpose() * basis_);
  const Matrix scaled =
      surrogate.own_variances().sqrt().matrix().asDiagonal() * weights;
  const auto count = static_cast<double>(basis_.cols());
  Surrogate::Shares shares = surrogate.Explain(weights);
  const double own = shares.expected.tail<kTermCount - kScenarioLevel>().sum();
  roughness_ = own / (shares.expected.sum() + kTiny);
  freedom_ = noise_.any ? own : HUGE_VAL;
  // A few observations say little of the shape, so it leans to a round one.
  error_shape_ = own * count * scaled.transpose() * scaled /
                 (scaled.squaredNorm() + 1e-300);
  error_shape_ =
      (error_shape_ + 2 * Matrix::Identity(basis_.cols(), basis_.cols())) /
      (own + 2);
  error_count_ = count;
  if (noise_.any && base_.size() > basis_.cols()) {
    Matrix signs(base_.size(), kSketches);
    for (Index i = 0; i < signs.size(); ++i) {
      signs.data()[i] = Mix(i + 1) % 2 == 0 ? 1 : -1;
    }
    signs -= basis_ * (basis_.transpose() * signs);
    const double rest =
        (surrogate.own_variances().sqrt().matrix().asDiagonal() *
         surrogate.Weights(differences_.transpose() * signs))
            .squaredNorm() /
        kSketches;
    const auto others = static_cast<double>(base_.size()) - count;
    error_count_ +=
        (own *
             std::min(others, count * rest / (scaled.squaredNorm() + 1e-300)) +
         others) /
        (own + 1);
  }
  const double worth = std::min(count, settings_.calibration.most_worth);
  shares = {worth * shares.expected, worth * shares.seen};
  return variances_.Learn(shares, noise_.any);
}

// Gauss-Newton's steps and Newton's, on the whole surrogate.
void ResidualModel::FindStep(const std::vector<Halfspace>& halfspaces,
                             ResidualPlan& plan) const {
  plan.step = Vector::Zero(center_.size());
  // Noise in the slopes would lead it far along directions that have no effect.
  double damping = 0;
  if (noise_.any) {
    const QuadraticModel linear =
        Quadratic(plan.surrogate, plan.step, here_, /*second_order=*/false);
    const double left = (base_ + here_.columns.col(0)).squaredNorm() +
                        linear.Change(SolveInHalfspaces(linear, 1, halfspaces));
    const double variance = plan.surrogate.SlopeCovariance().trace() /
                            static_cast<double>(center_.size());
    damping = std::sqrt(std::max(0.0, left) * variance) / 2;
  }
  for (int pass = 0; pass < kNewtonSteps; ++pass) {
    const Vector from = plan.step;
    const Expansion expansion =
        pass == 0 ? here_ : ExpandAt(plan.surrogate, from);
    const double before = plan.predicted_reduction;
    for (const bool second_order : {false, true}) {
      QuadraticModel model =
          Quadratic(plan.surrogate, from, expansion, second_order);
      model.gradient -= model.hessian * from;
      model.hessian.diagonal().array() += 2 * damping;
      if (!model.hessian.allFinite() || !model.gradient.allFinite()) return;
      Vector move = SolveInHalfspaces(model, 1, halfspaces) - from;
      for (int halvings = 0; halvings < (second_order ? 1 : 5);
           ++halvings, move /= 2) {
        const double reduction =
            -Change(plan, from + move) - damping * (from + move).squaredNorm();
        if (!(reduction > plan.predicted_reduction)) continue;
        plan.step = from + move;
        plan.predicted_reduction = reduction;
        break;
      }
    }
    if (plan.predicted_reduction <= 1.001 * before) break;
  }
}

void ResidualModel::Weigh(ResidualPlan& plan) const {
  const Surrogate& surrogate = plan.surrogate;
  const Index size = center_.size();
  const Vector zero = Vector::Zero(size);
  const QuadraticModel model =
      Quadratic(surrogate, zero, here_, /*second_order=*/true);
  const Matrix covariance = surrogate.SlopeCovariance();
  const double level = surrogate.Predict(zero, HUGE_VAL).variance;
  const auto dimension = static_cast<double>(size);
  plan.value = std::max(
      0.0, (base_ + here_.columns.col(0)).squaredNorm() - here_.noise(0, 0));
  // An error in the slopes misleads in proportion to the residuals that the
  // step leaves. Even if those are 0, the slopes must stand well above their
  // errors.
  const double left = std::max(0.0, plan.value - plan.predicted_reduction) +
                      settings_.calibration.clear_slopes *
                          ChanceShortfall(error_count_, size + 1) * level;
  const double pressure = std::max(
      0.0, -(model.gradient + model.hessian * plan.step).dot(plan.step));
  const double error = 2 * std::sqrt(left * covariance.trace() / dimension);
  const PrincipalAxes axes(model.hessian);
  plan.directions = axes.directions;
  plan.stiffness = axes.variances.array().abs() +
                   (plan.step.norm() > 0.99 ? pressure : 0) + error + kTiny;
  const Matrix root =
      plan.directions * plan.stiffness.rsqrt().matrix().asDiagonal();
  plan.weights = 2 * std::sqrt(left + 1e-100) * root;
  plan.regret =
      (covariance * plan.weights).cwiseProduct(plan.weights).sum() / 2;
  plan.level_regret =
      2 * level * (here_.columns.rightCols(size) * root).squaredNorm();
}

std::optional<ResidualPlan> ResidualModel::Fit(
    const std::vector<Halfspace>& halfspaces) {
  const Evidence evidence = Gather();
  std::optional<Surrogate> surrogate;
  for (int attempt = 0; attempt < 3; ++attempt) {
    noise_share_ = (variances_[kNoise] +
                    variances_[kRelativeNoise] * evidence.heights.square()) /
                   evidence.calls;
    surrogate = variances_.Fit(evidence, 0);
    if (!surrogate) return std::nullopt;
    noise_share_ /= surrogate->own_variances();
    if (!Learn(*surrogate)) break;
  }
  ResidualPlan plan = {{*std::move(surrogate)}};
  here_ = ExpandAt(plan.surrogate, Vector::Zero(center_.size()));
  if (!here_.columns.allFinite()) return std::nullopt;
  FindStep(halfspaces, plan);
  Weigh(plan);
  if (!plan.weights.allFinite() || !plan.stiffness.allFinite()) {
    return std::nullopt;
  }
  return plan;
}

double ResidualModel::NoiseOfCall(const ResidualPlan& plan) const {
  return error_count_ * unit_ * unit_ *
         (plan.surrogate.Predict(Vector::Zero(center_.size()), 1).noise +
          variances_[kScenarioLevel]);
}

Sensitivity ResidualModel::Describe(const ResidualPlan& plan) const {
  const Index size = center_.size();
  const Matrix covariance = plan.surrogate.SlopeCovariance();
  const Vector residuals = base_ + here_.columns.col(0);
  const auto jacobian = here_.columns.rightCols(size);
  const Matrix along = basis_.transpose() * jacobian;
  const Vector across = basis_.transpose() * residuals;
  const double level =
      plan.surrogate.Predict(Vector::Zero(size), HUGE_VAL).variance;
  // From radii and units to the solver's variables and the residuals' own.
  const Matrix back = unit_ * ellipsoid_.ToUnits(Matrix::Identity(size, size));
  const auto convert = [&](const Matrix& form) -> Matrix {
    return back.transpose() * form * back;
  };
  // The basis begins with the slopes. A step takes up the errors along those,
  // so only the rest are left in the least misfit.
  const double errors_left =
      noise_.any ? error_count_ - error_shape_.diagonal()
                                      .head(std::min(size, basis_.cols()))
                                      .sum()
                 : 0;
  const double allowance = !noise_.any ? 1
                           : noise_.shared
                               ? settings_.calibration.shared_allowance
                               : settings_.calibration.independent_allowance;
  return {
      center_,
      along * back,
      convert(here_.noise.bottomRightCorner(size, size)),
      convert(ChanceShortfall(error_count_, size + 1) * covariance),
      unit_ * unit_ * (residuals.squaredNorm() - errors_left * level),
      unit_ * back.transpose() *
          (jacobian.transpose() * residuals - here_.noise.col(0).tail(size)),
      std::pow(allowance * unit_, 2) *
          convert(level * along.transpose() * error_shape_ * along +
                  across.dot(error_shape_ * across) * covariance),
      freedom_};
}

void ResidualModel::Reshape(const Plan& plan, double rate, double radius_factor,
                            const Vector& extents) {
  Ellipsoid next = Reshaped(plan, rate, radius_factor, extents);
  // The extents may have taken back some of the factor.
  const double factor = std::min(
      radius_factor, std::max(1.0, next.radius() / ellipsoid_.radius()));
  variances_.Rescale(factor, 1);
  ellipsoid_ = std::move(next);
}

}  // namespace stratopt::internal
