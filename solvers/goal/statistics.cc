#include "stratopt/solvers/goal/statistics.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

namespace stratopt {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;
using Kind = internal::Statistic::Kind;

std::vector<double> Sorted(const ArrayXd& values) {
  std::vector<double> sorted(values.begin(), values.end());
  std::ranges::sort(sorted);
  return sorted;
}

Linearization OfMean(const ArrayXd& values) {
  // Values that all agree must give that very value.
  const double mean = values[0] + (values - values[0]).mean();
  return {mean, values - mean};
}

Linearization OfStd(const ArrayXd& values) {
  const auto count = static_cast<double>(values.size());
  const Linearization variance = OfMean(OfMean(values).influence.square() *
                                        count / std::max(1.0, count - 1));
  const double deviation = std::sqrt(variance.value);
  return {deviation, variance.influence / (deviation > 0 ? 2 * deviation : 1)};
}

Linearization OfQuantile(const ArrayXd& values, double level) {
  const std::vector<double> sorted = Sorted(values);
  const double quantile = Quantile(sorted, level);
  // The density, from the spacing of the values nearby.
  const double reach =
      2 * std::sqrt(level * (1 - level) / static_cast<double>(sorted.size()));
  const double low = std::max(0.0, level - reach);
  const double high = std::min(1.0, level + reach);
  const double sparsity =
      (Quantile(sorted, high) - Quantile(sorted, low)) / (high - low);
  const ArrayXd above =
      (level < 0.5 ? (values > quantile).eval() : (values >= quantile).eval())
          .cast<double>();
  return {quantile, sparsity * OfMean(above).influence};
}

// Rockafellar and Uryasev's form, for the upper tail.
Linearization OfCvar(const ArrayXd& values, double tail) {
  const double quantile = Quantile(Sorted(values), 1 - tail);
  return OfMean(quantile + (values - quantile).max(0) / tail);
}

// The square of a mean is too high by its variance, which would reward a quiet
// model.
Linearization OfMisfit(const Eigen::Ref<const Eigen::ArrayXXd>& terms) {
  const auto count = static_cast<double>(terms.cols());
  const Eigen::VectorXd means =
      terms.col(0) + (terms.colwise() - terms.col(0)).rowwise().mean();
  const Eigen::MatrixXd deviations = terms.matrix().colwise() - means;
  return {means.squaredNorm() -
              deviations.squaredNorm() / (count * std::max(1.0, count - 1)),
          2 * deviations.transpose() * means};
}

}  // namespace

std::vector<Index> Worked(const Sample& sample) {
  std::vector<Index> places;
  for (Index call = 0; call < sample.size(); ++call) {
    if (!std::isnan(sample.values[call])) places.push_back(call);
  }
  return places;
}

double Quantile(std::span<const double> sorted, double level) {
  const auto count = static_cast<double>(sorted.size());
  // Nine tenths of ten values are nine, whatever the rounding.
  const double rank = std::clamp(std::ceil(level * count - 1e-9), 1.0, count);
  return sorted[static_cast<size_t>(rank) - 1];
}

Linearization Linearize(const internal::Statistic& statistic,
                        const Eigen::Ref<const Eigen::ArrayXXd>& terms) {
  if (statistic.kind == Kind::kMisfit) return OfMisfit(terms);
  const ArrayXd values = terms.row(0).transpose();
  if (statistic.is_mean()) return OfMean(values);
  if (statistic.kind == Kind::kStd) return OfStd(values);
  if (statistic.kind == Kind::kQuantile) {
    return OfQuantile(values, statistic.level);
  }
  const double side = statistic.side();
  const Linearization upper = OfCvar(side * values, statistic.tail());
  return {side * upper.value, side * upper.influence};
}

std::vector<Linearization> LinearizeEach(
    const internal::Expression& expression,
    const Eigen::Ref<const Eigen::ArrayXXd>& terms) {
  std::vector<Linearization> each;
  Index row = 0;
  for (const internal::Statistic& statistic : expression.statistics) {
    const auto rows = static_cast<Index>(statistic.term_count());
    each.push_back(Linearize(statistic, terms.middleRows(row, rows)));
    row += rows;
  }
  return each;
}

Linearization Compose(const internal::Expression& expression,
                      std::span<const double> x,
                      const std::vector<Linearization>& statistics) {
  std::vector<double> values(statistics.size());
  std::ranges::transform(statistics, values.begin(), &Linearization::value);
  const internal::Formula::Gradient gradient =
      expression.formula.Differentiate(x, values);
  Linearization composed = {gradient.value,
                            ArrayXd::Zero(statistics[0].influence.size())};
  for (size_t i = 0; i < statistics.size(); ++i) {
    composed.influence += gradient.by_value[i] * statistics[i].influence;
  }
  return composed;
}

}  // namespace stratopt
