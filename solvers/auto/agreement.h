#ifndef STRATOPT_SOLVERS_AUTO_AGREEMENT_H_
#define STRATOPT_SOLVERS_AUTO_AGREEMENT_H_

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

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_AGREEMENT_H_
