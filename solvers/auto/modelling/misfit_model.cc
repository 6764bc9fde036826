#include "stratopt/solvers/auto/modelling/misfit_model.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "stratopt/models/halfspaces.h"
#include "stratopt/sampling/mix.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

// This many random sums of the residuals stand for them all.
constexpr Index kSketches = 8;
// In observations.
constexpr double kWorthOfRepeats = 0.1;

// By how much the sum of squares of `count` errors may fall short of that
// count, in the worst of `size` directions. It is Marchenko and Pastur's edge.
double ChanceShortfall(double count, Index size) {
  return std::min(count, 2 * std::sqrt(count * static_cast<double>(size)));
}

}  // namespace

Matrix ResidualsOf(const DesignPoint& point, const Goal& goal) {
  const Index terms = goal.term_count();
  return Eigen::Map<const Matrix>(point.terms.data(), terms,
                                  std::ssize(point.terms) / terms)
      .topRows(static_cast<Index>(goal.expression(0)->term_count()));
}

double MisfitModel::Read(const PointSet& points) {
  const Design& design = points.design();
  const auto count =
      static_cast<Index>(context_.goal.expression(0)->term_count());
  ArrayXd lengths = points.units().colwise().norm();
  differences_.setZero(count, points.size());
  for (Index i = 0; i < points.size(); ++i) {
    if (design[i].worked()) {
      differences_.col(i) =
          ResidualsOf(design[i], context_.goal).rowwise().mean();
    } else {
      lengths[i] = HUGE_VAL;
    }
  }
  Index nearest = 0;
  lengths.minCoeff(&nearest);
  base_ = differences_.col(nearest);
  differences_.colwise() -= base_;

  // The nearest points set the unit.
  const bool noisy = traits_.noisy;
  const Index size = points.frame().freedom();
  const double root = std::sqrt(static_cast<double>(std::min(count, size + 1)));
  ArrayXd sorted = lengths;
  std::sort(sorted.begin(), sorted.end());
  const double reach =
      noisy ? HUGE_VAL : sorted[std::min(2 * size + 1, lengths.size() - 1)];
  std::vector<double> slopes;
  for (Index i = 0; i < lengths.size(); ++i) {
    if (i == nearest || lengths[i] > reach || !design[i].worked()) continue;
    slopes.push_back(differences_.col(i).norm() / root /
                     std::max(lengths[i], noisy ? 1 : 1e-3));
  }
  const double unit =
      slopes.empty()
          ? 0
          : Typical(Eigen::Map<ArrayXd>(slopes.data(), std::ssize(slopes)));
  return unit > 0 ? unit : unit_;
}

// The variance of one call, from the points that have been called again.
double MisfitModel::NoiseOfResidual() const {
  const Archive& archive = context_.archive;
  double squares = 0;
  double freedom = 0;
  for (const Archive::Entry& entry : archive.Latest()) {
    if (entry.worked < 2) continue;
    const Matrix calls = ResidualsOf(
        context_.goal.Summarize(archive.SampleAt(entry)), context_.goal);
    squares += (calls.colwise() - calls.rowwise().mean()).squaredNorm();
    freedom += static_cast<double>(calls.size() - calls.rows());
  }
  return squares / std::max(1.0, freedom);
}

std::optional<double> MisfitModel::Scale(const PointSet& points,
                                         const Observed& /*observed*/) {
  unit_ = Read(points);
  curvature_ = 0;
  PerTerm& values = variances_.values();
  if (!traits_.noisy) return std::nullopt;
  const double noise = std::max(1e-12, NoiseOfResidual() / unit());
  const auto count =
      static_cast<double>(std::min(base_.size(), points.frame().freedom() + 1));
  if (!shared_) {
    values[kRelativeNoise] =
        noise / 2 / (base_.squaredNorm() / unit() / count + noise);
  }
  return shared_ ? noise : noise / 2;
}

void MisfitModel::Gather(const PointSet& points, const Observed& observed,
                         Evidence& evidence) {
  SetUnit(Read(points));
  base_ /= unit_;
  differences_ /= unit_;
  const double root = std::sqrt(
      static_cast<double>(std::min(base_.size(), evidence.points.rows() + 1)));
  evidence.slope_precision = 1e-8;
  evidence.heights = (differences_.colwise() + base_).colwise().norm() / root;
  evidence.center_height = base_.norm() / root;
  // An explosion says only that its point is bad.
  const ArrayXd most =
      settings_.outlier *
      (evidence.center_height +
       evidence.points.colwise().norm().transpose().array().max(1));
  const ArrayXd sizes = differences_.colwise().norm() / root;
  evidence.extra_variances = observed.means.isNaN().select(
      1e12, (sizes.min(1e50) - most).max(0).square());
  noise_ = (variances_[kNoise] +
            variances_[kRelativeNoise] * evidence.heights.square()) /
           evidence.calls;
}

bool MisfitModel::Update() {
  const Vector zero = Vector::Zero(surrogate_->dimension());
  here_ = ResidualsAt(zero);
  if (!here_.columns.allFinite()) return false;
  const double squares = (base_ + here_.columns.col(0)).squaredNorm();
  value_ = std::max(0.0, squares - here_.noise(0, 0));
  level_variance_ = surrogate_->Predict(zero, HUGE_VAL).variance;
  // Noise in the slopes would lead a step far along directions that have no
  // effect.
  damping_ = 0;
  if (!traits_.noisy) return true;
  const QuadraticModel linear = Quadratic(zero, /*second_order=*/false);
  const double left = squares + linear.Change(SolveInHalfspaces(linear, 1, {}));
  damping_ = std::sqrt(std::max(0.0, left) *
                       surrogate_->SlopeCovariance().diagonal().mean()) /
             2;
  return true;
}

// Only errors along the residuals and their slopes reach the step, so the
// variances are learned from those.
Surrogate::Shares MisfitModel::Explain(const PointSet& /*points*/,
                                       const Observed& /*observed*/) {
  Matrix columns = here_.columns;
  columns.col(0) += base_;
  basis_ = Orthonormal(columns.rowwise().reverse());
  if (basis_.cols() == 0) basis_.setIdentity(columns.rows(), 1);
  const auto deviations = surrogate_->own_variances().sqrt().matrix().eval();
  const Matrix weights = surrogate_->Weights(differences_.transpose() * basis_);
  const Matrix scaled = deviations.asDiagonal() * weights;
  const auto count = static_cast<double>(basis_.cols());

  const Surrogate::Shares shares = surrogate_->Explain(weights);
  const double own = shares.expected.tail<kTermCount - kScenarioLevel>().sum();
  traits_.freedom = traits_.noisy ? own : HUGE_VAL;
  // A few points say little of the shape, so it leans to a round one.
  error_shape_ = own * count * scaled.transpose() * scaled /
                 (scaled.squaredNorm() + 1e-300);
  error_shape_ =
      (error_shape_ + 2 * Matrix::Identity(basis_.cols(), basis_.cols())) /
      (own + 2);
  error_count_ = count;
  if (traits_.noisy && base_.size() > basis_.cols()) {
    Matrix signs(base_.size(), kSketches);
    for (Index i = 0; i < signs.size(); ++i) {
      signs.data()[i] = Mix(i + 1) % 2 == 0 ? 1 : -1;
    }
    signs -= basis_ * (basis_.transpose() * signs);
    const double rest = (deviations.asDiagonal() *
                         surrogate_->Weights(differences_.transpose() * signs))
                            .squaredNorm() /
                        kSketches;
    const auto others = static_cast<double>(base_.size()) - count;
    error_count_ +=
        (own *
             std::min(others, count * rest / (scaled.squaredNorm() + 1e-300)) +
         others) /
        (own + 1);
  }
  const double worth = std::min(count, settings_.most_worth);
  Surrogate::Shares all = {worth * shares.expected, worth * shares.seen};
  // Learning raises a variance that the points cannot show. But repeats have
  // shown these, and higher ones would end the travel on one scenario.
  if (shared_) {
    for (PerTerm* each : {&all.expected, &all.seen}) {
      each->segment<4>(kScenarioLevel) += kWorthOfRepeats;
      (*each)[kNoise] += kWorthOfRepeats;
    }
  }
  return all;
}

MisfitModel::Expansion MisfitModel::ResidualsAt(const Vector& u) const {
  const Matrix weights = surrogate_->Smoother(u);
  // The noise in many residuals adds to every square. As much of that is taken
  // off as is sure to be there.
  const double sure =
      traits_.noisy
          ? error_count_ - ChanceShortfall(error_count_, weights.cols())
          : 0;
  return {differences_ * weights,
          sure * weights.transpose() * noise_.matrix().asDiagonal() * weights};
}

QuadraticModel MisfitModel::Quadratic(const Vector& u,
                                      bool second_order) const {
  const Index size = u.size();
  if (!surrogate_) return {Vector::Zero(size), Matrix::Zero(size, size)};
  const Expansion there = u.isZero(0) ? here_ : ResidualsAt(u);
  const Vector residuals = base_ + there.columns.col(0);
  const auto jacobian = there.columns.rightCols(size);
  QuadraticModel model = {2 * (jacobian.transpose() * residuals -
                               there.noise.col(0).tail(size) + damping_ * u),
                          2 * (jacobian.transpose() * jacobian -
                               there.noise.bottomRightCorner(size, size))};
  model.hessian.diagonal().array() += 2 * damping_;
  if (second_order) {
    model.hessian +=
        2 * surrogate_->Hessian(
                u, surrogate_->Weights(differences_.transpose() * residuals));
  }
  return model;
}

QuadraticModel MisfitModel::ExpandAt(const Vector& u) const {
  return Quadratic(u, /*second_order=*/true);
}

std::optional<QuadraticModel> MisfitModel::ConvexAt(const Vector& u) const {
  return Quadratic(u, /*second_order=*/false);
}

double MisfitModel::Value(const Vector& u) const {
  if (!surrogate_ || u.isZero(0)) return 0;
  const Expansion there = ResidualsAt(u);
  const Vector change = there.columns.col(0) - here_.columns.col(0);
  return change.dot(2 * (base_ + here_.columns.col(0)) + change) -
         there.noise(0, 0) + here_.noise(0, 0) + damping_ * u.squaredNorm();
}

double MisfitModel::Mean(const Vector& u) const {
  if (!surrogate_) return OutputModel::Mean(u);
  return unit() * std::max(0.0, value_ + Value(u) - damping_ * u.squaredNorm());
}

// An error in the slopes misleads in proportion to the residuals that the step
// leaves. Even if those are 0, the slopes must stand well above their errors.
double MisfitModel::ErrorRatio(double reduction) const {
  return 2 * std::sqrt(std::max(0.0, value_ - reduction) + 1e-100 +
                       settings_.clear_slopes *
                           ChanceShortfall(error_count_, here_.columns.cols()) *
                           level_variance_);
}

std::optional<Matrix> MisfitModel::LevelCovariance() const {
  if (!surrogate_ || !traits_.noisy) return std::nullopt;
  const auto jacobian = here_.columns.rightCols(here_.columns.cols() - 1);
  return 4 * level_variance_ * jacobian.transpose() * jacobian;
}

bool MisfitModel::Explodes(const DesignPoint& point,
                           const DesignPoint* /*base*/, const Frame& frame,
                           double /*reduction*/) const {
  if (!surrogate_) return false;
  const double noise =
      surrogate_->Predict(frame.origin(), 1).noise + variances_[kScenarioLevel];
  return ResidualsOf(point, context_.goal).rowwise().mean().squaredNorm() >
         settings_.explosion_errors * unit() * (value_ + error_count_ * noise);
}

Sensitivity MisfitModel::Describe(const Frame& frame,
                                  const Vector& force) const {
  const Index size = frame.freedom();
  const Matrix covariance = surrogate_->SlopeCovariance();
  const Vector residuals = base_ + here_.columns.col(0);
  const auto jacobian = here_.columns.rightCols(size);
  const Matrix along = basis_.transpose() * jacobian;
  const Vector across = basis_.transpose() * residuals;
  // From radii and units to the solver's variables and the residuals' own.
  const Matrix back = unit_ * frame.inverse();
  const auto convert = [&](const Matrix& form) -> Matrix {
    return back.transpose() * form * back;
  };
  // The basis begins with the slopes. A step takes up the errors along those,
  // so only the rest are left in the least misfit.
  const double errors_left =
      traits_.noisy ? error_count_ - error_shape_.diagonal()
                                         .head(std::min(size, basis_.cols()))
                                         .sum()
                    : 0;
  const double allowance = !traits_.noisy ? 1
                           : shared_      ? settings_.shared_allowance
                                          : settings_.independent_allowance;
  return {
      frame.center(),
      along * back,
      convert(here_.noise.bottomRightCorner(size, size)),
      convert(ChanceShortfall(error_count_, size + 1) * covariance),
      unit() * (residuals.squaredNorm() - errors_left * level_variance_),
      unit_ * back.transpose() *
          (jacobian.transpose() * residuals - here_.noise.col(0).tail(size) +
           force / 2),
      std::pow(allowance * unit_, 2) *
          convert(level_variance_ * along.transpose() * error_shape_ * along +
                  across.dot(error_shape_ * across) * covariance),
      traits_.freedom};
}

}  // namespace stratopt::internal
