#include "stratopt/sampling/stratifier.h"

#include <cmath>

#include "stratopt/base/status_macros.h"

namespace stratopt {

int64_t Stratifier::SizeAtMost(int64_t size) const {
  if (size < SizeAtLeast(1)) return 0;
  // Bisect for the largest request that is rounded up to no more than `size`.
  int64_t low = 1;
  for (int64_t high = size; low < high;) {
    const int64_t middle = high - (high - low) / 2;
    if (SizeAtLeast(middle) <= size) {
      low = middle;
    } else {
      high = middle - 1;
    }
  }
  return SizeAtLeast(low);
}

absl::Status Stratifier::CheckSize(int64_t size) const {
  if (size < SizeAtLeast(1)) {
    return Invalid("a sample of ", size, " is too small: this sampler needs ",
                   SizeAtLeast(1), " points to estimate its error");
  }
  if (size > kMaxSize) {
    return Invalid("a sample of ", size, " is over the limit of ", kMaxSize);
  }
  if (SizeAtLeast(size) != size) {
    return Invalid("a sample of ", size, " leaves some strata short; use ",
                   SizeAtMost(size), " or ", SizeAtLeast(size));
  }
  return absl::OkStatus();
}

Estimate Stratifier::Summarize(std::span<const double> values) {
  if (SizeAtLeast(std::ssize(values)) == std::ssize(values)) {
    const Estimate estimate = SummarizeValid(values);
    // So many values may be missing that no stratum shows its spread.
    if (!std::isnan(estimate.variance)) return estimate;
  }
  RunningMoments moments;
  moments.Add(values);
  return moments.estimate();
}

}  // namespace stratopt
