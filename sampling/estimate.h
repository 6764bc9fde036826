#ifndef STRATOPT_SAMPLING_ESTIMATE_H_
#define STRATOPT_SAMPLING_ESTIMATE_H_

#include <cmath>
#include <cstdint>
#include <limits>
#include <span>

namespace stratopt {

// An estimate of a mean. Too few values leave the mean or the variance NaN.
struct Estimate {
  double standard_error() const { return std::sqrt(variance); }

  double mean = std::numeric_limits<double>::quiet_NaN();
  // Of the mean, not of one value.
  double variance = std::numeric_limits<double>::quiet_NaN();
  // For a Student t interval around the mean.
  double degrees_of_freedom = 0;
  int64_t count = 0;
};

// The mean and variance of independent values, one value or one batch at a
// time. It tracks deviations from the running mean, so a large common offset
// costs no accuracy. NaN marks a missing value and is skipped.
class RunningMoments {
 public:
  void Add(double value) {
    if (std::isnan(value)) return;
    const double deviation = value - mean_;
    mean_ += deviation / static_cast<double>(++count_);
    squares_ += deviation * (value - mean_);
  }
  void Add(std::span<const double> values);
  void Merge(const RunningMoments& other);

  int64_t count() const { return count_; }
  double mean() const;
  // Of one value, with divisor count - 1.
  double variance() const;
  Estimate estimate() const;

 private:
  int64_t count_ = 0;
  double mean_ = 0;
  double squares_ = 0;  // The sum of squared deviations from the mean.
};

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_ESTIMATE_H_
