#ifndef STRATOPT_EXPERIMENTS_BOOTSTRAP_H_
#define STRATOPT_EXPERIMENTS_BOOTSTRAP_H_

#include <cstddef>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"

namespace stratopt {

// A statistic with its two-sided 95% interval.
struct Band {
  double value = 0;
  double low = 0;
  double high = 0;
};

// Both cope with infinite values.
double Mean(std::span<const double> values);
double Quantile(std::vector<double> values, double probability);
inline double Median(std::span<const double> values) {
  return Quantile({values.begin(), values.end()}, 0.5);
}

// Resamples each group of runs on its own, with a fixed seed. The percentiles
// are widened as a t interval widens a normal one, since plain ones cover too
// little with twenty runs. A group of one has no interval, and gives NaN ends.
using Groups = std::vector<std::vector<double>>;
Band Bootstrap(const Groups& groups,
               absl::FunctionRef<double(const Groups&)> statistic);

Band BootstrapMean(const std::vector<double>& values);
Band BootstrapMedian(const std::vector<double>& values);
// The mean over groups of each group's mean.
Band BootstrapMeanOfMeans(const Groups& groups);

}  // namespace stratopt

#endif  // STRATOPT_EXPERIMENTS_BOOTSTRAP_H_
