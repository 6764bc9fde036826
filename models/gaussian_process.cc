#include "stratopt/models/gaussian_process.h"

#include <cmath>
#include <utility>

#include "Eigen/Cholesky"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::ArrayXXd;
using Eigen::Index;

// The prior's deviation for the logarithm of a hyperparameter.
constexpr double kPriorWidth = 2.5;
// Beside the smooth variance. It keeps the factorisation possible.
constexpr double kProcessJitter = 1e-10;

ArrayXXd Matern(const ArrayXXd& r) {
  return (1 + r + r.square() / 3) * (-r).exp();
}

}  // namespace

GaussianProcess::GaussianProcess(Mask categorical)
    : categorical_(std::move(categorical)),
      prior_(2 * dimension() + kScaleCount) {
  const double per_variable = -std::log(static_cast<double>(dimension()));
  prior_ << categorical_.cast<double>() * -2 + (per_variable + 1),
      ArrayXd::Constant(dimension(), -2), 1, -3, -3, -3;
  logs_ = prior_;
}

ArrayXXd GaussianProcess::Apart(Index variable, const Matrix& points) const {
  ArrayXXd apart(data_.points.cols(), points.cols());
  const ArrayXd own = data_.points.row(variable);
  for (Index j = 0; j < points.cols(); ++j) {
    apart.col(j) = (own - points(variable, j)).square();
  }
  if (categorical_[variable]) apart = apart.min(1);
  return apart;
}

std::pair<ArrayXXd, ArrayXXd> GaussianProcess::Kernel(
    const Matrix& points) const {
  ArrayXXd squares = ArrayXXd::Zero(data_.points.cols(), points.cols());
  ArrayXXd levels = squares + 1;
  for (Index i = 0; i < dimension(); ++i) {
    const ArrayXXd apart = Apart(i, points);
    squares += 5 * std::exp(logs_[i]) * apart;
    if (categorical_[i]) {
      levels += std::exp(logs_[dimension() + i]) * (1 - apart);
    }
  }
  return {squares.sqrt(), levels};
}

void GaussianProcess::Solve(ArrayXd* slopes) {
  const Index count = data_.values.size();
  const auto [r, levels] = Kernel(data_.points);
  const ArrayXXd smooth = Matern(r);
  ArrayXXd together = ArrayXXd::Zero(count, count);
  for (Index j = 0; j < count && noisy_; ++j) {
    together.col(j) = (data_.blocks.array() == data_.blocks[j]).cast<double>() /
                      data_.calls[j];
  }
  together = together.min(ArrayXXd(together.transpose()));
  const ArrayXXd amplitudes = scale(kSmooth) + scale(kBlockSmooth) * together;
  const ArrayXd own = scale(kNoise) / data_.calls.array() * (noisy_ ? 1 : 1e-4);
  Matrix covariance =
      amplitudes * smooth + levels + scale(kBlockLevel) * together;
  covariance.diagonal().array() += own + kProcessJitter * (1 + scale(kSmooth));
  const Eigen::LLT<Matrix> factor(covariance);
  factor_ = factor.matrixL();
  weights_ = factor.solve(data_.values);
  if (slopes == nullptr) return;

  const ArrayXXd weights =
      (weights_ * weights_.transpose() -
       factor.solve(Matrix(Matrix::Identity(count, count)))) /
      2;
  const ArrayXXd by_square =
      weights * amplitudes * (1 + r) * (-r).exp() * (-5.0 / 6);
  slopes->setZero(logs_.size());
  for (Index i = 0; i < dimension(); ++i) {
    const ArrayXXd apart = Apart(i, data_.points);
    (*slopes)[i] = (by_square * apart).sum();
    if (categorical_[i]) {
      (*slopes)[dimension() + i] = (weights * (1 - apart)).sum();
    }
  }
  slopes->tail(kScaleCount) << (weights * smooth).sum(),
      (weights * together).sum(), (weights * together * smooth).sum(),
      (weights.matrix().diagonal().array() * own).sum() / scale(kNoise);
  *slopes =
      *slopes * logs_.exp() - (logs_ - prior_) / (kPriorWidth * kPriorWidth);
}

void GaussianProcess::Fit(Data data, int steps, bool noisy) {
  data_ = std::move(data);
  noisy_ = noisy;
  // Resilient backpropagation, which needs only the slopes' signs.
  ArrayXd lengths = ArrayXd::Constant(logs_.size(), 0.3);
  ArrayXd before = ArrayXd::Zero(logs_.size());
  for (int step = 0; step < steps; ++step) {
    ArrayXd slopes;
    Solve(&slopes);
    if (!slopes.allFinite()) break;
    const ArrayXd signs = slopes.sign();
    lengths =
        (lengths * (0.85 + 0.35 * signs * before + 0.15 * (1 - before.abs())))
            .min(1);
    logs_ = (logs_ + lengths * signs).max(prior_ - 12).min(prior_ + 8);
    before = signs;
  }
  Solve(nullptr);
}

GaussianProcess::Forecast GaussianProcess::Predict(const Matrix& points) const {
  const auto [r, levels] = Kernel(points);
  Matrix covariances = scale(kSmooth) * Matern(r) + levels;
  const ArrayXd means = covariances.transpose() * weights_;
  factor_.triangularView<Eigen::Lower>().solveInPlace(covariances);
  const double variance =
      scale(kSmooth) + 1 +
      categorical_.select(logs_.segment(dimension(), dimension()).exp(), 0)
          .sum();
  return {means,
          (variance - covariances.colwise().squaredNorm().transpose().array())
              .max(0)
              .sqrt()};
}

}  // namespace stratopt::internal
