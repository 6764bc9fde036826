#ifndef STRATOPT_SOLVERS_AUTO_COMMON_NOISE_PROFILE_H_
#define STRATOPT_SOLVERS_AUTO_COMMON_NOISE_PROFILE_H_

#include <algorithm>
#include <cmath>

namespace stratopt::internal {

// How far it shows that there is no noise, from 0 to 1, when two scenarios both
// give `value`. They often agree by chance on a count or an indicator, and
// hardly ever on a number with many digits.
inline double AgreementWorth(double value) {
  constexpr double kFewDigits = 1.0 / 32;
  constexpr double kManyDigits = 1.0 / 2;
  if (value == 0) return kFewDigits;
  const double digits =
      value / std::pow(10, std::floor(std::log10(std::abs(value))) - 3);
  return std::abs(digits - std::round(digits)) < 1e-9 ? kFewDigits
                                                      : kManyDigits;
}

// What the calls so far have shown of one response.
struct NoiseProfile {
  // As an indicator does, whose mean is a probability.
  bool two_valued() const { return low < high && !between && calls > 5; }
  // Whether every call gave one round number, as a rare loss would.
  bool unchanged() const { return low == high && AgreementWorth(low) < 0.1; }

  void Note(double value) {
    if (!std::isfinite(value)) return;
    ++calls;
    if (value == low || value == high) return;
    // Agreement where a response was flat says nothing of where it is not.
    if (unchanged()) agreement = 0;
    between = between || low < high;
    low = std::min(low, value);
    high = std::max(high, value);
  }

  bool noisy = false;
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  bool between = false;
  double calls = 0;
  // From 0 to 1, how sure repeated calls have made it that there is no noise.
  double agreement = 0;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_COMMON_NOISE_PROFILE_H_
