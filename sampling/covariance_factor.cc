#include "stratopt/sampling/covariance_factor.h"

#include <algorithm>
#include <cmath>

#include "Eigen/Core"
#include "absl/strings/str_cat.h"
#include "stratopt/base/principal_axes.h"
#include "stratopt/base/status_macros.h"

namespace stratopt {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

// What rounding may do to an entry of a correlation matrix.
constexpr double kRounding = 1e-9;

std::string Entry(const MatrixRows& matrix, size_t row, size_t column) {
  return absl::StrCat("row ", row + 1, ", column ", column + 1, " is ",
                      matrix[row][column]);
}

absl::Status CheckShape(const MatrixRows& matrix) {
  if (matrix.empty()) return Invalid("it is empty");
  if (matrix.size() > CovarianceFactor::kMaxSize) {
    return Invalid("it has ", matrix.size(), " rows; the limit is ",
                   CovarianceFactor::kMaxSize);
  }
  for (size_t i = 0; i < matrix.size(); ++i) {
    if (matrix[i].size() != matrix.size()) {
      return Invalid("it is not square: it has ", matrix.size(),
                     " rows, but row ", i + 1, " has ", matrix[i].size(),
                     " entries");
    }
    for (size_t j = 0; j < matrix.size(); ++j) {
      if (!std::isfinite(matrix[i][j])) return Invalid(Entry(matrix, i, j));
    }
  }
  return absl::OkStatus();
}

// Standardising first makes the checks independent of each input's units.
absl::StatusOr<MatrixXd> Standardize(const MatrixRows& matrix,
                                     VectorXd& deviations) {
  const Index size = std::ssize(matrix);
  deviations.resize(size);
  MatrixXd correlation(size, size);
  for (Index i = 0; i < size; ++i) {
    if (matrix[i][i] < 0) {
      return Invalid(Entry(matrix, i, i), ", a negative variance");
    }
    deviations[i] = std::sqrt(matrix[i][i]);
    for (Index j = 0; j <= i; ++j) {
      const double limit = deviations[i] * deviations[j];
      if (std::abs(matrix[i][j] - matrix[j][i]) > kRounding * limit) {
        return Invalid("it is not symmetric: ", Entry(matrix, j, i), " but ",
                       Entry(matrix, i, j));
      }
      if (std::abs(matrix[i][j]) > limit * (1 + kRounding)) {
        return Invalid(Entry(matrix, j, i), ", outside [", -limit, ", ", limit,
                       "]");
      }
      correlation(i, j) = correlation(j, i) =
          limit > 0 ? matrix[i][j] / limit : 0;
    }
  }
  const double least = PrincipalAxes(correlation).variances[size - 1];
  if (least < -kRounding * static_cast<double>(size)) {
    return Invalid("it is not positive semidefinite (its least eigenvalue is ",
                   least,
                   "), so no inputs can have all these correlations at once");
  }
  return correlation;
}

// Eigen's versions either pivot, which would reorder the inputs, or refuse a
// singular matrix. Here an input that earlier ones fix gets a column of zeros.
MatrixXd SemidefiniteCholesky(const MatrixXd& correlation) {
  const Index size = correlation.rows();
  MatrixXd factor = MatrixXd::Zero(size, size);
  for (Index j = 0; j < size; ++j) {
    const VectorXd rest = correlation.col(j).tail(size - j) -
                          factor.bottomLeftCorner(size - j, j) *
                              factor.row(j).head(j).transpose();
    if (rest[0] > kRounding) {
      factor.col(j).tail(size - j) = rest / std::sqrt(rest[0]);
    }
  }
  return factor;
}

MatrixXd InvertLower(const MatrixXd& factor) {
  MatrixXd inverse = MatrixXd::Zero(factor.rows(), factor.rows());
  for (Index i = 0; i < factor.rows(); ++i) {
    if (factor(i, i) == 0) continue;
    inverse.row(i).head(i) =
        -factor.row(i).head(i) * inverse.topLeftCorner(i, i) / factor(i, i);
    inverse(i, i) = 1 / factor(i, i);
  }
  return inverse;
}

}  // namespace

absl::StatusOr<CovarianceFactor> CovarianceFactor::OfCovariance(
    const MatrixRows& matrix, FactorOrder order) {
  STRATOPT_RETURN_IF_ERROR(CheckShape(matrix));
  VectorXd deviations;
  STRATOPT_ASSIGN_OR_RETURN(const MatrixXd correlation,
                            Standardize(matrix, deviations));
  MatrixXd factor = deviations.asDiagonal() * SemidefiniteCholesky(correlation);
  MatrixXd inverse = InvertLower(factor);
  if (order == FactorOrder::kPrincipal) {
    // Rotating the factor keeps small variances exact beside huge ones.
    const MatrixXd rotation =
        PrincipalAxes(factor.transpose() * factor).directions;
    factor *= rotation;
    inverse = rotation.transpose() * inverse;
  }
  CovarianceFactor result;
  result.size_ = matrix.size();
  result.factor_.assign(factor.data(), factor.data() + factor.size());
  result.inverse_.assign(inverse.data(), inverse.data() + inverse.size());
  return result;
}

absl::StatusOr<CovarianceFactor> CovarianceFactor::OfCorrelation(
    const MatrixRows& matrix, FactorOrder order) {
  STRATOPT_RETURN_IF_ERROR(CheckShape(matrix));
  for (size_t i = 0; i < matrix.size(); ++i) {
    if (std::abs(matrix[i][i] - 1) > kRounding) {
      return Invalid("its diagonal must be 1, but ", Entry(matrix, i, i));
    }
  }
  return OfCovariance(matrix, order);
}

void CovarianceFactor::Multiply(std::span<double> points) const {
  Apply(factor_, points);
}

void CovarianceFactor::Solve(std::span<double> points) const {
  Apply(inverse_, points);
}

// Point by point: a matrix product would round differently with the batch size.
void CovarianceFactor::Apply(const std::vector<double>& columns,
                             std::span<double> points) const {
  const auto size = static_cast<Index>(size_);
  const Eigen::Map<const MatrixXd> matrix(columns.data(), size, size);
  VectorXd sum(size);
  for (size_t start = 0; start < points.size(); start += size_) {
    sum.setZero();
    for (Index j = 0; j < size; ++j) sum += points[start + j] * matrix.col(j);
    std::copy(sum.begin(), sum.end(), &points[start]);
  }
}

}  // namespace stratopt
