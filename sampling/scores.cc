#include "stratopt/sampling/scores.h"

#include <algorithm>
#include <cmath>

#include "stratopt/sampling/estimate.h"
#include "stratopt/sampling/quantiles.h"

namespace stratopt {
namespace {

// The continued fraction of the incomplete beta function, by Lentz's method.
// Boost.Math has it, but those who vendor a solver should not need that.
double BetaFraction(double a, double b, double x) {
  double above = 1;
  double below = 1 / (1 - (a + b) * x / (a + 1));
  double fraction = below;
  for (int m = 1; m < 1000; ++m) {
    for (const double term :
         {m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m)),
          -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1))}) {
      below = 1 / (1 + term * below);
      above = 1 + term / above;
      fraction *= above * below;
    }
    if (std::abs(above * below - 1) < 1e-14) break;
  }
  return fraction;
}

}  // namespace

double StudentQuantile(double z, double degrees_of_freedom) {
  const double freedom = std::max(1.0, degrees_of_freedom);
  const double stretched = z * (8 * freedom + 3) / (8 * freedom + 1);
  return std::sqrt(freedom * std::expm1(stretched * stretched / freedom));
}

double NormalScore(double t, double degrees_of_freedom) {
  const double freedom = std::max(1.0, degrees_of_freedom);
  return std::copysign(std::sqrt(freedom * std::log1p(t * t / freedom)), t) *
         (8 * freedom + 1) / (8 * freedom + 3);
}

double TwoSidedQuantile(double confidence, double degrees_of_freedom) {
  const double freedom = std::fmax(1, degrees_of_freedom);
  const double tail = (1 - confidence) / 2;
  if (tail <= 0) return HUGE_VAL;
  double t = -NormalQuantile(tail);
  if (!(t > 0) || freedom > 1e5) return t + (t * t * t + t) / (4 * freedom);
  // Newton's method, on the logarithms of t and of the tail.
  const double a = freedom / 2;
  int sign = 0;
  const double log_beta =
      lgamma_r(a, &sign) + lgamma_r(0.5, &sign) - lgamma_r(a + 0.5, &sign);
  for (int i = 0; i < 100; ++i) {
    const double x = freedom / (freedom + t * t);
    const double rest = t * t / (freedom + t * t);
    // The density times t.
    const double slope =
        std::exp(-a * std::log1p(t * t / freedom) - log_beta) * std::sqrt(rest);
    const double now = x < (a + 1) / (a + 2.5)
                           ? slope * BetaFraction(a, 0.5, x) / freedom
                           : 0.5 - slope * BetaFraction(0.5, a, rest);
    const double step =
        std::clamp(std::log(now / tail) * now / slope, -1.0, 1.0);
    t *= std::exp(step);
    if (std::abs(step) < 1e-8) break;
  }
  return t;
}

double Skewness(std::span<const double> values) {
  RunningMoments moments;
  moments.Add(values);
  double sum = 0;
  for (const double value : values) {
    sum +=
        std::pow((value - moments.mean()) / std::sqrt(moments.variance()), 3);
  }
  return sum / static_cast<double>(values.size());
}

// The signed root of the deviance, with half a failure's benefit of the doubt.
double ExcessScore(double failures, double calls, double share) {
  const double expected = std::clamp(share, 1e-9, 1 - 1e-9) * calls;
  const double seen = std::clamp(expected, failures - 0.5, failures + 0.5);
  const auto part = [](double count, double mean) {
    return count > 0 ? count * std::log(count / mean) : 0;
  };
  const double deviance =
      2 * (part(seen, expected) + part(calls - seen, calls - expected));
  return std::copysign(std::sqrt(std::max(0.0, deviance)), seen - expected);
}

double ShareAtMost(double failures, double calls, double errors) {
  const double square = errors * errors;
  return (failures + square / 2 +
          errors *
              std::sqrt(failures * (calls - failures) / calls + square / 4)) /
         (calls + square);
}

double Unskewed(double score, double skewness, double calls) {
  const double term =
      -std::copysign(1.0, score) * skewness / 6 / std::sqrt(calls);
  if (!(term > 0) || std::abs(score) <= term) return score;
  return std::copysign(
      (std::sqrt(1 + 8 * term * (std::abs(score) - term)) - 1) / 4 / term,
      score);
}

double LikelySkewness(std::vector<double> values) {
  constexpr double kHidden = 5.5;
  constexpr double kChance = 1.2;
  std::erase_if(values, [](double value) { return std::isnan(value); });
  const double seen = Skewness(values);
  const double sure =
      std::abs(seen) -
      kChance * std::sqrt(6 / (static_cast<double>(values.size()) + 6));
  return sure > 0 ? std::copysign(kHidden * sure, seen) : 0;
}

bool Drifts(std::vector<double> values) {
  // In standard deviations, so that one steady simulator in 500 seems to drift.
  constexpr double kDriftScore = 2.9;
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  const auto count = static_cast<double>(values.size());
  RunningMoments moments;
  moments.Add(values);
  double squares = 0;
  for (size_t i = 1; i < values.size(); ++i) {
    squares += std::pow(values[i] - values[i - 1], 2);
  }
  const double correlation =
      1 - squares / (2 * (count - 1) * moments.variance());
  return count > 2 &&
         correlation >
             kDriftScore * std::sqrt((count - 2) / (count * count - 1));
}

}  // namespace stratopt
