#include "stratopt/models/ridge_quadratic.h"

#include <cmath>

#include "Eigen/Cholesky"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

// Past this many variables there are too many cross terms to fit quickly.
constexpr Index kMostWithCrossTerms = 20;
// How many coefficients' worth a variance's present value counts for.
constexpr double kInertia = 0.5;
constexpr double kLeastRidge = 1e-8;

}  // namespace

Index RidgeQuadratic::CrossTerms() const {
  return dimension_ > kMostWithCrossTerms ? 0
                                          : dimension_ * (dimension_ - 1) / 2;
}

// Each kind has a variance of about 1 in all.
Matrix RidgeQuadratic::Features(const Matrix& points) const {
  const Index size = dimension_;
  const auto count = static_cast<double>(size);
  Matrix features(points.cols(), 2 * size + 1 + CrossTerms());
  features.leftCols(size) = points.transpose() / std::sqrt(count);
  features.col(size) = points.colwise().squaredNorm() / count;
  features.middleCols(size + 1, size) =
      (points.transpose().cwiseAbs2().colwise() - features.col(size)) /
      std::sqrt(count);
  for (Index i = 0, k = 2 * size + 1; k < features.cols(); ++i) {
    for (Index j = 0; j < i; ++j) {
      features.col(k++) = features.col(i).cwiseProduct(features.col(j));
    }
  }
  return features;
}

void RidgeQuadratic::Unpack(const Vector& coefficients) {
  const Index size = dimension_;
  const auto count = static_cast<double>(size);
  const ArrayXd diagonal =
      coefficients.segment(size + 1, size) / std::sqrt(count);
  model_ = {coefficients.head(size) / std::sqrt(count),
            (2 * (coefficients[size] / count + diagonal - diagonal.mean()))
                .matrix()
                .asDiagonal()};
  for (Index i = 0, k = 2 * size + 1; k < coefficients.size(); ++i) {
    for (Index j = 0; j < i; ++j) {
      model_.hessian(i, j) = model_.hessian(j, i) = coefficients[k++] / count;
    }
  }
}

void RidgeQuadratic::Fit(const Matrix& points, ArrayXd values,
                         const ArrayXd& weights) {
  const Vector shares = weights / weights.sum();
  values -= shares.dot(values.matrix());
  values *= (weights / shares.dot(values.square().matrix())).sqrt();
  ok_ = values.allFinite();
  if (!ok_) return;
  Matrix features = Features(points);
  features = weights.sqrt().matrix().asDiagonal() *
             (features.rowwise() - shares.transpose() * features);
  const Matrix gram = features.transpose() * features;
  const std::array<Index, 4> sizes = {dimension_, 1, dimension_, CrossTerms()};
  for (int pass = 0; pass < 3; ++pass) {
    Matrix precision = gram / variances_[4];
    for (Index kind = 0, first = 0; kind < 4; first += sizes[kind++]) {
      precision.diagonal().segment(first, sizes[kind]).array() +=
          1 / variances_[kind];
    }
    const Matrix covariance =
        precision.llt().solve(Matrix::Identity(gram.rows(), gram.cols()));
    const Vector coefficients =
        covariance * (features.transpose() * values.matrix()) / variances_[4];
    double freedom = weights.sum() - 1;
    for (Index kind = 0, first = 0; kind < 4; first += sizes[kind++]) {
      double& variance = variances_[kind];
      const double determined =
          static_cast<double>(sizes[kind]) -
          covariance.diagonal().segment(first, sizes[kind]).sum() / variance;
      freedom -= determined;
      variance = (coefficients.segment(first, sizes[kind]).squaredNorm() +
                  kInertia * variance) /
                     (determined + kInertia) +
                 kLeastRidge;
    }
    variances_[4] = ((values.matrix() - features * coefficients).squaredNorm() +
                     kInertia * variances_[4]) /
                        (std::max(0.0, freedom) + kInertia) +
                    kLeastRidge;
    Unpack(coefficients);
    slope_error_ = std::sqrt(covariance.diagonal().head(dimension_).mean() /
                             static_cast<double>(dimension_));
  }
  ok_ = model_.hessian.allFinite() && slope_error_ > 0;
}

}  // namespace stratopt::internal
