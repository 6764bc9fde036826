#ifndef STRATOPT_SAMPLING_FINITE_DIFFERENCE_H_
#define STRATOPT_SAMPLING_FINITE_DIFFERENCE_H_

#include <cstdint>
#include <limits>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "stratopt/sampling/estimate.h"

namespace stratopt {

// Where a function of one variable may be called.
struct Interval {
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();
};

// The two points of a difference quotient.
struct DifferencePair {
  // x - step and x + step. Near a bound the pair slides inwards, keeping its
  // width if that fits; the quotient's bias is then of order step, not step^2.
  static DifferencePair Around(double x, double step, Interval bounds = {});

  double step() const { return (above - below) / 2; }
  double Quotient(double value_below, double value_above) const {
    return (value_above - value_below) / (above - below);
  }

  double below = 0;
  double above = 0;
};

// An error unless there is a pair of distinct points around `x` for this step.
absl::Status CheckDifference(double x, double step, Interval bounds);

// The mean of `pairs` central differences of a noisy function. Its bias is
// about step^2 f''' / 6 and its variance sigma^2 / (2 pairs step^2). A pair
// with a value that is not finite is left out.
absl::StatusOr<Estimate> CentralDifference(
    absl::FunctionRef<double(double)> function, double x, double step,
    int64_t pairs, Interval bounds = {});

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_FINITE_DIFFERENCE_H_
