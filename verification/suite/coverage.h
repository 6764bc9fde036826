// How often intervals hold the truth, and the one rule by which a claim of 95%
// confidence is checked.
//
// The rule is Wald's sequential test. Runs are added until their misses are
// 1,000 times as likely at a coverage of 0.95 as at 0.90, and the check fails
// if 4,000 runs do not show that. So a coverage of 0.90 or less passes at most
// once in 1,000, and one of 0.95 fails less than once in ten million.
//
//   const Slacks slacks = RunUntilCovered(trial, 1, [&](Slacks& found) {
//     found[0].push_back(Slack(truth, estimate, interval));
//   });
//   CheckCoverage(trial, "the mean", slacks,
//                 {"a third as wide", LeastCoverage(slacks, 3)});

#ifndef STRATOPT_VERIFICATION_SUITE_COVERAGE_H_
#define STRATOPT_VERIFICATION_SUITE_COVERAGE_H_

#include <cmath>
#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "stratopt/solvers/result.h"
#include "stratopt/verification/order_check.h"
#include "stratopt/verification/suite/trial.h"

namespace stratopt {

// By what factor the interval could shrink towards the estimate and still hold
// the truth. It is under 1 if it misses, and 0 if there is none.
inline double Slack(double truth, double estimate,
                    const ConfidenceInterval& interval) {
  const double end = truth < estimate ? interval.low : interval.high;
  return std::fmax(0, (end - estimate) / (truth - estimate));
}

// The same for a statement that is simply right or wrong.
inline double Slack(bool right) { return right ? HUGE_VAL : 0; }

// A list for each quantity. Those that stay empty are ignored.
using Slacks = std::vector<std::vector<double>>;

// Each `run` must be independent of the others, and add at most one slack to
// each quantity. There are at least 400.
Slacks RunUntilCovered(const Trial& trial, size_t quantities,
                       const std::function<void(Slacks&)>& run);

// Whether the rule finds every quantity covered.
bool Covered(const Slacks& slacks);

// They must be, and the control's coverage must be under 0.90.
void CheckCoverage(Trial& trial, const std::string& name, const Slacks& slacks,
                   const Control& control);

// The share of intervals that hold the truth once they shrink by `factor`: for
// the quantity where it is least, and where it is most.
Estimate LeastCoverage(const Slacks& slacks, double factor);
Estimate MostCoverage(const Slacks& slacks, double factor);

// Intervals must not cover by being wide: `factor` times narrower, none may
// cover more than 95%.
void CheckWidth(Trial& trial, const std::string& name, const Slacks& slacks,
                double factor);

}  // namespace stratopt

#endif  // STRATOPT_VERIFICATION_SUITE_COVERAGE_H_
