// Estimates and intervals, as text and as JSON.

#ifndef STRATOPT_REPORTS_FIGURES_H_
#define STRATOPT_REPORTS_FIGURES_H_

#include <string>

#include "stratopt/reports/json.h"
#include "stratopt/solvers/result.h"

namespace stratopt {

// Two digits of the error, and the estimate to the same place.
std::string WithError(double estimate, double error);

// The ends to three digits of the width, rounded outwards.
std::string Span(const ConfidenceInterval& interval);

// JSON has no infinity, and null means "not measured". So an infinite number is
// written as the largest that there is.
double Finite(double value);
Json Ends(const ConfidenceInterval& interval);

}  // namespace stratopt

#endif  // STRATOPT_REPORTS_FIGURES_H_
