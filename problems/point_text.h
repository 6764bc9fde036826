// Points as users write them, with categories by name.

#ifndef STRATOPT_PROBLEMS_POINT_TEXT_H_
#define STRATOPT_PROBLEMS_POINT_TEXT_H_

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/problems/problem.h"

namespace stratopt {

// For each variable, Variable::choices. It may be shorter than the variables.
std::vector<std::vector<std::string>> AllCategories(const Problem& problem);

// A category's name, or a number as FormatPoint writes it.
std::string FormatValue(std::span<const std::string> categories, double value);
// Each of a point's values in that way.
std::vector<std::string> FormatValues(const Problem& problem,
                                      std::span<const double> x);

// The index of a category, or else a number.
absl::StatusOr<double> ParseValue(std::span<const std::string> categories,
                                  absl::string_view text);
// From values with commas between them, and perhaps square brackets round them.
absl::StatusOr<std::vector<double>> ParsePoint(const Problem& problem,
                                               absl::string_view text);

// The start for a user who gave none: the middle of each variable's bounds, and
// the first category in alphabetical order. NaN where a bound is missing.
std::vector<double> Middle(const Problem& problem, size_t count);

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_POINT_TEXT_H_
