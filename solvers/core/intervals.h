#ifndef STRATOPT_SOLVERS_CORE_INTERVALS_H_
#define STRATOPT_SOLVERS_CORE_INTERVALS_H_

#include <cmath>
#include <span>

#include "stratopt/solvers/core/noise_record.h"
#include "stratopt/solvers/core/scenario_set.h"
#include "stratopt/solvers/result.h"

namespace stratopt {

// What independent calls show of a mean.
struct Summary {
  double estimate = NAN;
  double standard_error = NAN;
  ConfidenceInterval interval;
  // Whether the mean rests on events so rare that the interval may be too
  // narrow.
  bool rare_tail = false;
  // Whether it allows for a large event that only the search has met.
  bool unmet_event = false;
};

struct IntervalRule {
  double confidence;
  // What the rest of the run has seen of the quantity.
  Variation seen;
  // From 0 to 1, how skewed it can be, where 1 is as an exponential is.
  double skew_allowance = 1;
};

// Student's interval, with each end moved out by the first term of the
// Edgeworth expansion for as much skewness as the values leave possible. Values
// that all agree are exact only if the quantity has never been seen to vary.
//
// `values` are on `scenarios`, and NaN where a call failed.
Summary Summarize(ScenarioSet& scenarios, std::span<const double> values,
                  const IntervalRule& rule);

// The first mean less the second, with an interval that holds however they are
// correlated, short of negatively.
Summary Subtract(const Summary& first, const Summary& second);

// Student's t quantile that matches the normal quantile `z`, by Wallace's
// formula. It is within 2% from 3 degrees of freedom, and errs on the safe side
// below.
double StudentQuantile(double z, double degrees_of_freedom);

// The other way round: the normal quantile that is as rare as `t`.
double NormalScore(double t, double degrees_of_freedom);

// For a two-sided interval, with any degrees of freedom from 1.
double TwoSidedQuantile(double confidence, double degrees_of_freedom);

// The third moment about the mean, over the cube of the standard deviation.
double Skewness(std::span<const double> values);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_CORE_INTERVALS_H_
