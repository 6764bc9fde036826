// Standard normal and exponential quantiles, in batches, with the widest vector
// instructions that the CPU has. A value depends only on its own argument: not
// on its place in a batch, nor on the CPU.

#ifndef STRATOPT_SAMPLING_QUANTILES_H_
#define STRATOPT_SAMPLING_QUANTILES_H_

#include <span>

namespace stratopt {

// Each replaces every u by its quantile, to a relative error below 1e-13. An
// argument outside [2^-1022, 1 - 2^-53] is first moved to the nearer end, so
// the result is always finite.
void NormalQuantiles(std::span<double> values);
void ExponentialQuantiles(std::span<double> values);

// The same values, one at a time.
double NormalQuantile(double u);
double ExponentialQuantile(double u);

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_QUANTILES_H_
