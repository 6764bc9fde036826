// Points as reports show them.

#ifndef STRATOPT_REPORTS_POINTS_H_
#define STRATOPT_REPORTS_POINTS_H_

#include <cstddef>
#include <string>
#include <vector>

#include "stratopt/problems/problem.h"
#include "stratopt/reports/json.h"
#include "stratopt/solvers/result.h"

namespace stratopt {

// A point near a result, to at least this many digits.
std::vector<double> Rounded(std::vector<double> rounded, const Result& result,
                            const Problem& problem, int least_digits);
// The result's own, as a user may copy it.
std::vector<double> Shown(const Result& result, const Problem& problem);

// With the variables' names, if they have any.
std::string PointText(const std::vector<double>& x, const Problem& problem);

// A category is its name, and an integer has no decimal point.
Json ValueJson(const Problem& problem, size_t variable, double value);
Json PointJson(const std::vector<double>& x, const Problem& problem);

// What is optimised, in a user's words.
std::string ObjectiveName(const Problem& problem);

}  // namespace stratopt

#endif  // STRATOPT_REPORTS_POINTS_H_
