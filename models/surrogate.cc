#include "stratopt/models/surrogate.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "Eigen/Cholesky"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

// Relative and absolute allowances for rounding. Values are of order 1.
constexpr double kJitter = 1e-12;
constexpr double kLeastVariance = 1e-14;

// `dot` is u.v and `squares` is |u|^2 |v|^2, as numbers or arrays.
template <typename Dot, typename Squares>
auto Smooth(const PerTerm& variances, const Dot& dot, const Squares& squares) {
  return variances[kRound] * squares +
         dot * dot *
             (variances[kQuadratic] +
              dot * (variances[kCubic] + dot * variances[kQuartic]));
}

double Noise(const PerTerm& variances, double height, double calls) {
  return (variances[kNoise] + variances[kRelativeNoise] * height * height) /
         calls;
}

}  // namespace

Surrogate::Surrogate(Evidence evidence, double curvature,
                     const PerTerm& variances)
    : evidence_(std::move(evidence)),
      curvature_(curvature),
      variances_(variances) {
  FillCovariance();
  if (Eigen::LLT<Eigen::Ref<Matrix>>(factor_).info() == Eigen::Success) Solve();
}

void Surrogate::FillCovariance() {
  const Index count = evidence_.points.cols();
  dots_.setZero(count, count);
  dots_.selfadjointView<Eigen::Lower>().rankUpdate(
      evidence_.points.transpose());
  squares_ = dots_.diagonal();
  factor_.resize(count, count);
  own_variances_.resize(count);
  for (Index j = 0; j < count; ++j) {
    const Index rest = count - j;
    const auto dot = dots_.col(j).tail(rest).array();
    auto column = factor_.col(j).tail(rest).array();
    column = Smooth(variances_, dot, squares_[j] * squares_.tail(rest));
    if (variances_[kScenarioSlope] > 0) {
      column += (evidence_.blocks.tail(rest) == evidence_.blocks[j])
                    .select(dot / evidence_.calls[j] *
                                    (variances_[kScenarioSlope] +
                                     dot * (variances_[kScenarioQuadratic] +
                                            dot * variances_[kScenarioCubic])) +
                                variances_[kScenarioLevel] / evidence_.calls[j],
                            0.0);
    }
    if (evidence_.covariance.size() > 0) {
      column += evidence_.covariance.col(j).tail(rest).array();
    }
    own_variances_[j] =
        Noise(variances_, evidence_.heights[j], evidence_.calls[j]) +
        variances_[kRough] * squares_[j] + evidence_.extra_variances[j] +
        kJitter * column[0] + kLeastVariance;
    column[0] += own_variances_[j];
  }
}

// Generalised least squares for the coefficients with flat priors.
void Surrogate::Solve() {
  const Index count = evidence_.points.cols();
  const bool one = evidence_.one_level;
  const Index size = (one ? 0 : evidence_.blocks.maxCoeff()) + 1 + dimension();
  Matrix whitened = Matrix::Zero(count, size + 1);
  for (Index i = 0; i < count; ++i) {
    whitened(i, one ? 0 : evidence_.blocks[i]) = 1;
  }
  whitened.middleCols(size - dimension(), dimension()) =
      evidence_.points.transpose();
  whitened.col(size) = evidence_.values - curvature_ / 2 * squares_;
  factor_.triangularView<Eigen::Lower>().solveInPlace(whitened);

  Matrix gram = Matrix::Zero(size, size);
  gram.selfadjointView<Eigen::Lower>().rankUpdate(
      whitened.leftCols(size).transpose());
  gram.diagonal() = gram.diagonal().array() * (1 + kJitter / 10) + kJitter;
  gram.diagonal().tail(dimension()).array() += evidence_.slope_precision;
  if (Eigen::LLT<Eigen::Ref<Matrix>>(gram).info() != Eigen::Success) return;
  root_.setIdentity(size, size);
  gram.triangularView<Eigen::Lower>().solveInPlace(root_);
  basis_ = whitened.leftCols(size) * root_.transpose();

  Vector residuals = whitened.col(size);
  coefficients_.setZero(size);
  // The second pass removes the first one's rounding.
  for (int pass = 0; pass < 2; ++pass) {
    Vector along = basis_.transpose() * residuals;
    along -= evidence_.slope_precision * slope_root() *
             coefficients_.tail(dimension());
    coefficients_ += root_.transpose() * along;
    residuals -= basis_ * along;
  }
  weights_ =
      factor_.transpose().triangularView<Eigen::Upper>().solve(residuals);
  ok_ = coefficients_.allFinite() && weights_.allFinite();
}

Vector Surrogate::SmoothCovariances(const Vector& u) const {
  const ArrayXd dots = evidence_.points.transpose() * u;
  return Smooth(variances_, dots, u.squaredNorm() * squares_);
}

double Surrogate::Change(const Vector& u) const {
  return coefficients_.tail(dimension()).dot(u) +
         curvature_ / 2 * u.squaredNorm() + SmoothCovariances(u).dot(weights_);
}

Vector Surrogate::Slope(const Vector& u) const {
  const Matrix& points = evidence_.points;
  const ArrayXd dots = points.transpose() * u;
  // The covariances' derivatives in u.v.
  const Vector first =
      weights_.array() * dots *
      (2 * variances_[kQuadratic] +
       dots * (3 * variances_[kCubic] + dots * 4 * variances_[kQuartic]));

  const double round =
      curvature_ + 2 * variances_[kRound] * weights_.dot(squares_.matrix());
  return coefficients_.tail(dimension()) + points * first + round * u;
}

Matrix Surrogate::Hessian(const Vector& u, const Vector& weights) const {
  const Matrix& points = evidence_.points;
  const ArrayXd dots = points.transpose() * u;
  const Vector second =
      weights.array() *
      (2 * variances_[kQuadratic] +
       dots * (6 * variances_[kCubic] + dots * 12 * variances_[kQuartic]));
  const Matrix weighted = points * second.asDiagonal();
  Matrix hessian = weighted * points.transpose();
  hessian.diagonal().array() +=
      curvature_ + 2 * variances_[kRound] * weights.dot(squares_.matrix());
  return hessian;
}

Matrix Surrogate::Smoother(const Vector& u) const {
  const Matrix& points = evidence_.points;
  const ArrayXd dots = points.transpose() * u;
  const Vector first =
      dots *
      (2 * variances_[kQuadratic] +
       dots * (3 * variances_[kCubic] + dots * 4 * variances_[kQuartic]));
  Matrix known(points.cols(), 1 + dimension());
  known << SmoothCovariances(u),
      first.asDiagonal() * points.transpose() +
          2 * variances_[kRound] * squares_.matrix() * u.transpose();
  factor_.triangularView<Eigen::Lower>().solveInPlace(known);
  Matrix trend = root_;
  trend.col(0) += slope_root() * u;
  known += basis_ * (trend - basis_.transpose() * known);
  return factor_.transpose().triangularView<Eigen::Upper>().solve(known);
}

Matrix Surrogate::Weights(const Matrix& values) const {
  Matrix residuals = factor_.triangularView<Eigen::Lower>().solve(values);
  residuals -= basis_ * (basis_.transpose() * residuals);
  return factor_.transpose().triangularView<Eigen::Upper>().solve(residuals);
}

Matrix Surrogate::SlopeCovariance() const {
  return slope_root().transpose() * slope_root();
}

Forecast Surrogate::Predict(const Vector& u, double calls) const {
  const double square = u.squaredNorm();
  const double change = Change(u);
  Vector known = SmoothCovariances(u);
  factor_.triangularView<Eigen::Lower>().solveInPlace(known);
  const double prior =
      Smooth(variances_, square, square * square) + variances_[kRough] * square;
  const double unknown = std::max(kJitter * prior, prior - known.squaredNorm());
  // How the coefficients' errors reach the change, and the value.
  const Vector to_change = slope_root() * u - basis_.transpose() * known;
  const Vector to_value = to_change + root_.col(0);
  const double noise =
      Noise(variances_, evidence_.center_height + std::max(0.0, change), calls);
  return {.value = coefficients_[0] + change,
          .variance = unknown + to_value.squaredNorm() + noise,
          .noise = noise,
          .with_slope = slope_root().transpose() * to_value,
          .with_change = unknown + to_change.dot(to_value),
          .change_variance = unknown + to_change.squaredNorm()};
}

Vector Surrogate::Influence(Index observation) const {
  Vector unit = Vector::Unit(weights_.size(), observation);
  factor_.triangularView<Eigen::Lower>().solveInPlace(unit);
  const Vector along = basis_.transpose() * unit;
  const double spare = std::max(kJitter * unit.squaredNorm(),
                                unit.squaredNorm() - along.squaredNorm());
  return slope_root().transpose() * along / std::sqrt(spare);
}

// The lower triangle of L^-T (I - basis basis') L^-1. It goes by strips in
// order to skip the zeros of L^-1, which are most of the work.
Matrix Surrogate::ResidualPrecision() const {
  constexpr Index kStrip = 24;
  const Index count = weights_.size();
  Matrix inverse = Matrix::Identity(count, count);
  Matrix precision = Matrix::Zero(count, count);
  for (Index j = 0; j < count; j += kStrip) {
    const Index width = std::min(kStrip, count - j);
    factor_.bottomRightCorner(count - j, count - j)
        .triangularView<Eigen::Lower>()
        .solveInPlace(inverse.block(j, j, count - j, width));
    precision.topLeftCorner(j + width, j + width)
        .selfadjointView<Eigen::Lower>()
        .rankUpdate(inverse.block(j, 0, width, j + width).transpose());
  }
  const Matrix fitted = inverse.transpose() * basis_;
  precision.selfadjointView<Eigen::Lower>().rankUpdate(fitted, -1);
  return precision;
}

Surrogate::Shares Surrogate::Explain(const Matrix& weights) const {
  const Matrix products = weights * weights.transpose() / weights.cols();
  const Matrix precision = ResidualPrecision();
  // Sums over all pairs of each term's covariance, weighted by the precision
  // and by the product of the weights.
  Eigen::Array<double, 2, kTermCount> sums;
  sums.setZero();
  for (Index j = 0; j < weights_.size(); ++j) {
    for (Index i = j; i < weights_.size(); ++i) {
      const Eigen::Array2d pair =
          (i == j ? 1 : 2) * Eigen::Array2d(precision(i, j), products(i, j));
      const double dot = dots_(i, j);
      const double square = dot * dot;
      sums.col(kRound) += pair * (squares_[i] * squares_[j]);
      sums.col(kQuadratic) += pair * square;
      sums.col(kCubic) += pair * (square * dot);
      sums.col(kQuartic) += pair * (square * square);
      if (variances_[kScenarioSlope] > 0 &&
          evidence_.blocks[i] == evidence_.blocks[j]) {
        const double shared = dot / evidence_.calls[j];
        sums.col(kScenarioLevel) += pair / evidence_.calls[j];
        sums.col(kScenarioSlope) += pair * shared;
        sums.col(kScenarioQuadratic) += pair * (shared * dot);
        sums.col(kScenarioCubic) += pair * (shared * square);
      }
    }
    const Eigen::Array2d own(precision(j, j), products(j, j));
    const double height = evidence_.heights[j];
    sums.col(kRough) += own * squares_[j];
    sums.col(kNoise) += own / evidence_.calls[j];
    sums.col(kRelativeNoise) += own * (height * height / evidence_.calls[j]);
  }
  return {(sums.row(0).transpose() * variances_).max(0),
          (sums.row(1).transpose() * variances_).max(0)};
}

Index WindowSize(Index dimension, double spare) {
  // A fit takes the cube of this in time, and must stay under a millisecond.
  constexpr Index kLargestWindow = 120;
  const Index wanted =
      (dimension + 1) * (dimension + 2) + static_cast<Index>(spare);
  return std::max(3 * dimension, std::min(kLargestWindow, wanted));
}

}  // namespace stratopt::internal
