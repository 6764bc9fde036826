#ifndef STRATOPT_SOLVERS_ESTIMATION_INTERVALS_H_
#define STRATOPT_SOLVERS_ESTIMATION_INTERVALS_H_

#include <cmath>
#include <span>

#include "stratopt/sampling/estimate.h"
#include "stratopt/solvers/evaluation/noise_model.h"
#include "stratopt/solvers/result.h"
#include "stratopt/solvers/samples/scenario_set.h"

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
  internal::Variation seen;
  // From 0 to 1, how skewed it can be, where 1 is as an exponential is.
  double skew_allowance = 1;
};

// Student's interval, with each end moved out by the first term of the
// Edgeworth expansion for as much skewness as the values leave possible. That
// of a stratified sample also allows for UnseenTail(). Values that all agree
// are exact only if the quantity has never been seen to vary.
//
// `values` are on `scenarios`, and NaN where a call failed.
Summary Summarize(ScenarioSet& scenarios, std::span<const double> values,
                  const IntervalRule& rule);

// The first mean less the second, with an interval that holds however they are
// correlated, short of negatively.
Summary Subtract(const Summary& first, const Summary& second);

// The standard errors that an interval of this estimate reaches, before any
// allowance for the shape.
double ErrorsToReach(double confidence, const Estimate& estimate);

// How much the sum of the `sorted` values may lack because none of them came
// from far out in the upper tail (`side` 1) or the lower (-1). It is judged
// from the gaps between the outermost values. `estimate` is of their mean.
double UnseenTail(std::span<const double> sorted, double side,
                  double confidence, const Estimate& estimate);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ESTIMATION_INTERVALS_H_
