#include "stratopt/sampling/finite_difference.h"

#include <algorithm>
#include <cmath>

#include "stratopt/base/status_macros.h"

namespace stratopt {

DifferencePair DifferencePair::Around(double x, double step, Interval bounds) {
  if (x - step < bounds.lower) {
    return {bounds.lower, std::min(bounds.upper, bounds.lower + 2 * step)};
  }
  if (x + step > bounds.upper) {
    return {std::max(bounds.lower, bounds.upper - 2 * step), bounds.upper};
  }
  return {x - step, x + step};
}

absl::Status CheckDifference(double x, double step, Interval bounds) {
  if (!(bounds.lower < bounds.upper)) {
    return Invalid("the lower bound (", bounds.lower,
                   ") must be below the upper (", bounds.upper, ")");
  }
  if (!(std::isfinite(x) && bounds.lower <= x && x <= bounds.upper)) {
    return Invalid("x (", x, ") must be finite and inside the bounds");
  }
  if (!(std::isfinite(step) &&
        DifferencePair::Around(x, step, bounds).step() > 0)) {
    return Invalid(
        "a step must be finite, positive and large enough to change x, not ",
        step);
  }
  return absl::OkStatus();
}

absl::StatusOr<Estimate> CentralDifference(
    absl::FunctionRef<double(double)> function, double x, double step,
    int64_t pairs, Interval bounds) {
  STRATOPT_RETURN_IF_ERROR(CheckDifference(x, step, bounds));
  if (pairs < 1) return Invalid("pairs must be at least 1, not ", pairs);
  const DifferencePair pair = DifferencePair::Around(x, step, bounds);
  RunningMoments quotients;
  for (int64_t i = 0; i < pairs; ++i) {
    const double below = function(pair.below);
    const double quotient = pair.Quotient(below, function(pair.above));
    if (std::isfinite(quotient)) quotients.Add(quotient);
  }
  if (quotients.count() == 0) {
    return absl::AbortedError("no pair of calls gave finite values");
  }
  return quotients.estimate();
}

}  // namespace stratopt
