#include "stratopt/reports/points.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/point_text.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt {

// Five digits, or nine where there is no noise. It takes more to show how far
// a variable has moved, and to stay within the bounds.
std::vector<double> Rounded(std::vector<double> rounded, const Result& result,
                            const Problem& problem, int least_digits) {
  for (size_t i = 0; i < rounded.size(); ++i) {
    const double x = rounded[i];
    if (Step(problem, i) > 0) continue;
    const double moved = std::abs(x - problem.start[i]);
    const double lower = LowerBound(problem, i);
    const double upper = UpperBound(problem, i);
    const double bound = x - lower < upper - x ? lower : upper;
    // If calls have failed, those on the bound may be among them.
    if (result.failed_calls == 0 && std::abs(x - bound) <= 1e-12 * moved &&
        (bound == 0 || std::abs(x / bound - 1) < 1e-9)) {
      rounded[i] = bound;
      continue;
    }
    const double tolerance = std::min(1e-3 * moved, 0.1 * std::abs(x - bound));
    for (int digits = least_digits; digits <= 17; ++digits) {
      rounded[i] = ReadNumber(absl::StrFormat("%.*g", digits, x)).value_or(x);
      if (std::abs(rounded[i] - x) <= tolerance) break;
    }
  }
  return rounded;
}

// Rounding must not break a constraint.
std::vector<double> Shown(const Result& result, const Problem& problem) {
  const SearchSpace space(problem, problem.start, /*rescale=*/false);
  for (int digits =
           result.standard_error == 0 && !space.has_output_constraints() ? 9
                                                                         : 5;
       digits < 17; ++digits) {
    std::vector<double> x = Rounded(result.x, result, problem, digits);
    bool holds = true;
    for (size_t i = 0; i < space.constraints().size(); ++i) {
      const internal::Constraint& constraint = space.constraints()[i];
      const ConstraintCheck& check = result.constraints[i];
      // With no noise, a result may be as near a limit as doubles allow.
      holds = holds && (constraint.on_outputs() ? check.standard_error != 0
                                                : constraint.HoldsAt(x));
    }
    if (holds) return x;
  }
  return result.x;
}

std::string PointText(const std::vector<double>& x, const Problem& problem) {
  std::vector<std::string> parts = FormatValues(problem, x);
  if (std::ranges::all_of(problem.variables, [](const Variable& variable) {
        return variable.name.empty();
      })) {
    return absl::StrJoin(parts, ",");
  }
  const std::vector<std::string> names = VariableNames(problem, x.size());
  for (size_t i = 0; i < x.size(); ++i) {
    parts[i] = absl::StrCat(names[i], "=", parts[i]);
  }
  return absl::StrJoin(parts, ", ");
}

Json ValueJson(const Problem& problem, size_t variable, double value) {
  if (variable >= problem.variables.size()) return value;
  const Variable& kind = problem.variables[variable];
  if (!kind.choices.empty()) return FormatValue(kind.choices, value);
  return kind.integer && std::abs(value) <= 0x1p53 && value == std::trunc(value)
             ? Json(static_cast<int64_t>(value))
             : Json(value);
}

Json PointJson(const std::vector<double>& x, const Problem& problem) {
  Json json = Json::array();
  for (size_t i = 0; i < x.size(); ++i) {
    json.push_back(ValueJson(problem, i, x[i]));
  }
  return json;
}

std::string ObjectiveName(const Problem& problem) {
  if (!problem.observed.empty()) return "the misfit";
  if (!problem.objective_expression.empty()) {
    return problem.objective_expression;
  }
  return problem.outputs.empty() ? "the objective" : problem.outputs[0];
}

}  // namespace stratopt
