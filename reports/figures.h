// Estimates and intervals, as text and as JSON.

#ifndef STRATOPT_REPORTS_FIGURES_H_
#define STRATOPT_REPORTS_FIGURES_H_

#include <string>

#include "stratopt/experiments/bootstrap.h"
#include "stratopt/reports/json.h"
#include "stratopt/solvers/result.h"

namespace stratopt {

// Two digits of the error, and the estimate to the same place.
std::string WithError(double estimate, double error);

// The ends to three digits of the width, rounded outwards.
std::string Span(const ConfidenceInterval& interval);

// As "12.3 (11.9 to 12.8)", to two digits of the interval's width. It is "-"
// for NaN. A change has `plus`, which gives it a sign and at most four digits.
std::string WithSpan(double estimate, const ConfidenceInterval& interval,
                     bool plus = false);

// JSON has no infinity, and null means "not measured". So an infinite number is
// written as the largest that there is.
double Finite(double value);
Json Ends(const ConfidenceInterval& interval);

// The keys that every figure has.
template <typename Figure>
Json FigureJson(const Figure& figure) {
  return {{"estimate", figure.estimate},
          {"standard_error", figure.standard_error},
          {"interval", Ends(figure.interval)}};
}

template <typename Figure>
Band ToBand(const Figure& figure) {
  return {figure.estimate, figure.interval.low, figure.interval.high};
}

}  // namespace stratopt

#endif  // STRATOPT_REPORTS_FIGURES_H_
