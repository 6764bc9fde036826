#include "stratopt/solvers/evaluation/failure_record.h"

#include <algorithm>
#include <cmath>

namespace stratopt {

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

void FailureRecord::Tolerate(double share) { limit_ = std::max(asked_, share); }

double FailureRecord::accident_share() const {
  return static_cast<double>(accidents_) /
         static_cast<double>(std::max<int64_t>(calls_, accidents_ + 1));
}

}  // namespace stratopt
