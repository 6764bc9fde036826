#include "stratopt/experiments/bootstrap.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stratopt/sampling/distributions.h"
#include "stratopt/sampling/stream.h"

namespace stratopt {

double Mean(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) /
         static_cast<double>(values.size());
}

double Quantile(std::vector<double> values, double probability) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  if (values.empty()) return NAN;
  const double place = probability * static_cast<double>(values.size() - 1);
  const auto below = values.begin() + static_cast<ptrdiff_t>(place);
  std::nth_element(values.begin(), below, values.end());
  const double share = place - std::floor(place);
  if (share == 0) return *below;
  const double above = *std::min_element(below + 1, values.end());
  return *below == above ? above : (1 - share) * *below + share * above;
}

Band Bootstrap(const Groups& groups,
               absl::FunctionRef<double(const Groups&)> statistic) {
  constexpr size_t kResamples = 600;
  const auto runs = static_cast<double>(
      std::ranges::min(groups, {}, &std::vector<double>::size).size());
  if (runs < 2) return {statistic(groups), NAN, NAN};
  Stream stream(0);
  Groups drawn = groups;
  std::vector<double> uniforms;
  std::vector<double> statistics(kResamples);
  for (double& result : statistics) {
    for (size_t group = 0; group < groups.size(); ++group) {
      uniforms.resize(groups[group].size());
      stream.Fill(uniforms);
      for (size_t i = 0; i < uniforms.size(); ++i) {
        drawn[group][i] = groups[group][static_cast<size_t>(
            uniforms[i] * static_cast<double>(uniforms.size()))];
      }
    }
    result = statistic(drawn);
  }
  const double tail = Normal(0, 1).Cdf(StudentT(runs - 1).Quantile(0.025) *
                                       std::sqrt(runs / (runs - 1)));
  return {statistic(groups), Quantile(statistics, tail),
          Quantile(statistics, 1 - tail)};
}

Band BootstrapMean(const std::vector<double>& values) {
  return BootstrapMeanOfMeans({values});
}

Band BootstrapMedian(const std::vector<double>& values) {
  return Bootstrap({values},
                   [](const Groups& groups) { return Median(groups[0]); });
}

Band BootstrapMeanOfMeans(const Groups& groups) {
  return Bootstrap(groups, [](const Groups& drawn) {
    double sum = 0;
    for (const std::vector<double>& group : drawn) sum += Mean(group);
    return sum / static_cast<double>(drawn.size());
  });
}

}  // namespace stratopt
