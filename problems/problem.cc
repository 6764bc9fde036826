#include "stratopt/problems/problem.h"

#include <cmath>

#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"

namespace stratopt {
namespace {

double Bound(const std::vector<double>& bounds, size_t variable, double none) {
  if (bounds.empty()) return none;
  return bounds[bounds.size() == 1 ? 0 : variable];
}

absl::Status CheckLength(absl::string_view side, size_t length,
                         absl::string_view name, size_t variables) {
  if (length <= 1 || length == variables) return absl::OkStatus();
  return Invalid(side, " has ", length, " values but ", name, " has ",
                 variables, "; give one for all variables or one for each");
}

absl::Status CheckVariable(absl::string_view name, double x, double lower,
                           double upper) {
  if (std::isnan(lower)) return Invalid("lower is NaN");
  if (std::isnan(upper)) return Invalid("upper is NaN");
  if (lower > upper) {
    return Invalid("lower (", FormatNumber(lower), ") is above upper (",
                   FormatNumber(upper), ")");
  }
  if (!std::isfinite(x)) return Invalid(name, " must be finite, not ", x);
  if (x < lower || x > upper) {
    return Invalid(name, " (", FormatNumber(x), ") is outside the bounds [",
                   FormatNumber(lower), ", ", FormatNumber(upper), "]");
  }
  return absl::OkStatus();
}

}  // namespace

double LowerBound(const Problem& problem, size_t variable) {
  return Bound(problem.lower, variable, -HUGE_VAL);
}

double UpperBound(const Problem& problem, size_t variable) {
  return Bound(problem.upper, variable, HUGE_VAL);
}

absl::Status Validate(const Problem& problem) {
  return ValidateAt(problem, problem.start, "start");
}

absl::Status ValidateAt(const Problem& problem, std::span<const double> x,
                        absl::string_view name) {
  if (!problem.objective && !problem.batch_objective) {
    return Invalid("the problem has no objective");
  }
  if (x.empty()) return Invalid(name, " has no variables");
  if (x.size() > Problem::kMaxVariables) {
    return Invalid(name, " has ", x.size(), " variables; the limit is ",
                   Problem::kMaxVariables);
  }
  if (!problem.start.empty() && x.size() != problem.start.size()) {
    return Invalid(name, " has ", x.size(), " values but the problem has ",
                   problem.start.size(), " variables");
  }
  STRATOPT_RETURN_IF_ERROR(
      CheckLength("lower", problem.lower.size(), name, x.size()));
  STRATOPT_RETURN_IF_ERROR(
      CheckLength("upper", problem.upper.size(), name, x.size()));
  for (size_t i = 0; i < x.size(); ++i) {
    const absl::Status status = CheckVariable(
        name, x[i], LowerBound(problem, i), UpperBound(problem, i));
    if (!status.ok()) return In(absl::StrCat("variable ", i + 1), status);
  }
  return In("inputs", problem.inputs.status());
}

}  // namespace stratopt
