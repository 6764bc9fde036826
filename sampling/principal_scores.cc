#include "stratopt/sampling/principal_scores.h"

#include <algorithm>

#include "Eigen/Core"
#include "absl/functional/function_ref.h"
#include "stratopt/base/principal_axes.h"
#include "stratopt/sampling/stream.h"

namespace stratopt {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;
using Eigen::MatrixXd;

// Above this many columns the full correlation matrix costs more than
// iterating.
constexpr Index kMostDenseColumns = 300;
constexpr int kIterations = 15;

// Shows the data in standardised blocks, one observation to a column.
class Standardized {
 public:
  Standardized(std::span<const double> values, Index columns)
      : data_(values.data(), columns, std::ssize(values) / columns) {
    // Dividing by the range first keeps the squares of any data finite.
    ArrayXd low = data_.col(0);
    ArrayXd high = low;
    for (Index row = 1; row < rows(); ++row) {
      low = low.min(data_.col(row).array());
      high = high.max(data_.col(row).array());
    }
    center_ = low / 2 + high / 2;
    scale_ =
        (high > low).select((high / 2 - low / 2).max(1e-300).inverse(), 0.0);
    ArrayXd sums = ArrayXd::Zero(columns);
    ArrayXd squares = sums;
    ForEachBlock([&](Index, const MatrixXd& block) {
      sums += block.array().rowwise().sum();
      squares += block.array().square().rowwise().sum();
    });
    const auto rows = static_cast<double>(data_.cols());
    const ArrayXd variances = squares / rows - (sums / rows).square();
    center_ += (scale_ > 0).select(sums / rows / scale_, 0.0);
    scale_ = (variances > 0).select(scale_ / variances.sqrt(), 0.0);
  }

  Index columns() const { return data_.rows(); }
  Index rows() const { return data_.cols(); }

  void ForEachBlock(
      absl::FunctionRef<void(Index first, const MatrixXd&)> use) const {
    const Index step = std::max<Index>(16, 16384 / columns());
    MatrixXd block;
    for (Index first = 0; first < rows(); first += step) {
      block = (data_.middleCols(first, std::min(step, rows() - first))
                   .array()
                   .colwise() -
               center_)
                  .colwise() *
              scale_;
      use(first, block);
    }
  }

 private:
  Eigen::Map<const MatrixXd> data_;
  ArrayXd center_;
  ArrayXd scale_;
};

MatrixXd DenseAxes(const Standardized& data, Index components) {
  MatrixXd products = MatrixXd::Zero(data.columns(), data.columns());
  data.ForEachBlock([&](Index, const MatrixXd& block) {
    products.noalias() += block * block.transpose();
  });
  return PrincipalAxes(products).directions.leftCols(components);
}

// Subspace iteration. Rough axes cost a little variance, and never any bias.
MatrixXd IteratedAxes(const Standardized& data, Index components) {
  MatrixXd axes(data.columns(), components);
  Stream stream(0);
  for (double& entry : axes.reshaped()) entry = stream.Normal();
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    MatrixXd next = MatrixXd::Zero(data.columns(), components);
    data.ForEachBlock([&](Index, const MatrixXd& block) {
      const MatrixXd scores = block.transpose() * axes;
      next.noalias() += block * scores;
    });
    for (Index k = 0; k < components; ++k) {
      for (Index j = 0; j < k; ++j) {
        next.col(k) -= next.col(j).dot(next.col(k)) * next.col(j);
      }
      next.col(k).normalize();
    }
    axes = next;
  }
  return axes;
}

}  // namespace

std::vector<double> PrincipalScores(std::span<const double> values,
                                    size_t columns, size_t components) {
  const Standardized data(values, static_cast<Index>(columns));
  const auto count = static_cast<Index>(components);
  const MatrixXd axes = data.columns() <= kMostDenseColumns
                            ? DenseAxes(data, count)
                            : IteratedAxes(data, count);
  std::vector<double> scores(data.rows() * count);
  Eigen::Map<MatrixXd> by_row(scores.data(), count, data.rows());
  data.ForEachBlock([&](Index first, const MatrixXd& block) {
    const MatrixXd block_scores = axes.transpose() * block;
    by_row.middleCols(first, block.cols()) = block_scores;
  });
  return scores;
}

}  // namespace stratopt
