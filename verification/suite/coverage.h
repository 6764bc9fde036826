// How often intervals hold the truth, and with how much to spare.

#ifndef STRATOPT_VERIFICATION_SUITE_COVERAGE_H_
#define STRATOPT_VERIFICATION_SUITE_COVERAGE_H_

#include <vector>

#include "stratopt/solvers/result.h"
#include "stratopt/verification/order_check.h"

namespace stratopt {

// By what factor the interval could shrink towards the estimate and still hold
// the truth. It is under 1 if it misses, and 0 if there is none.
inline double Slack(double truth, double estimate,
                    const ConfidenceInterval& interval) {
  const double end = truth < estimate ? interval.low : interval.high;
  return std::fmax(0, (end - estimate) / (truth - estimate));
}

// The share of intervals that hold the truth once they shrink by `factor`.
inline Estimate Coverage(const std::vector<double>& slacks, double factor) {
  return MeasureMean(static_cast<int>(slacks.size()),
                     [&](int run) { return slacks[run] >= factor ? 1 : 0; });
}

}  // namespace stratopt

#endif  // STRATOPT_VERIFICATION_SUITE_COVERAGE_H_
