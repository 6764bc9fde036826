#include "stratopt/problems/problem.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "absl/strings/ascii.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/constraint.h"
#include "stratopt/problems/parser.h"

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

absl::Status CheckCategories(const Variable& variable, absl::string_view name,
                             double x) {
  const std::vector<std::string>& choices = variable.choices;
  if (variable.integer || variable.log || variable.step != 0) {
    return Invalid(
        "it has choices, so it cannot be an integer, have a step or be on a "
        "log scale");
  }
  if (choices.size() > Problem::kMaxChoices) {
    return Invalid("it has ", choices.size(), " choices; the limit is ",
                   Problem::kMaxChoices);
  }
  std::set<absl::string_view> seen;
  for (const std::string& choice : choices) {
    if (absl::StripAsciiWhitespace(choice).empty()) {
      return Invalid("choice ", seen.size() + 1, " is empty");
    }
    if (!seen.insert(choice).second) {
      return Invalid("the choice ", Quote(choice), " is listed twice");
    }
  }
  if (x >= 0 && x < static_cast<double>(choices.size()) && x == std::trunc(x)) {
    return absl::OkStatus();
  }
  return Invalid(name, " (", FormatNumber(x),
                 ") must be the index of a choice, from 0 to ",
                 choices.size() - 1);
}

absl::Status CheckKind(const Variable& variable, double lower) {
  if (!(variable.step >= 0 && variable.step < HUGE_VAL)) {
    return Invalid("step must be 0 or positive, not ", variable.step);
  }
  if (variable.integer && variable.step != std::trunc(variable.step)) {
    return Invalid("an integer cannot have a step of ", variable.step);
  }
  if (variable.log && lower <= 0) {
    return Invalid("a log scale cannot reach 0; give it a lower bound above 0");
  }
  return absl::OkStatus();
}

// An error if `reader` needs an output that a call may leave out.
absl::Status CheckNeeded(const Problem& problem, const std::string& reader,
                         const std::vector<size_t>& needed,
                         const std::vector<bool>& optional) {
  for (const size_t output : needed) {
    if (!optional[output]) continue;
    return Invalid(reader, ": ", OutputNames(problem)[output],
                   " is an optional output");
  }
  return absl::OkStatus();
}

// A category's index would give the order of the list a meaning.
absl::Status CheckNumbers(const Problem& problem, const std::string& reader,
                          const std::vector<size_t>& read,
                          const std::vector<std::string>& names) {
  for (const size_t variable : read) {
    if (Categories(problem, variable).empty()) continue;
    return Invalid(
        reader, ": ", names[variable],
        " is a category, not a number. Have the simulation return what "
        "depends on it as an output");
  }
  return absl::OkStatus();
}

absl::Status CheckExpressions(const Problem& problem,
                              const std::vector<std::string>& variables,
                              const std::vector<std::string>& outputs) {
  for (const std::string& name : problem.optional_outputs) {
    if (std::count(outputs.begin() + 1, outputs.end(), name) == 0) {
      return Invalid("the optional output ", Quote(name),
                     " must be one of those after the objective");
    }
  }
  const std::vector<bool> optional = OptionalOutputs(problem);
  STRATOPT_ASSIGN_OR_RETURN(
      const std::vector<internal::Constraint> constraints,
      internal::ParseConstraints(problem.constraints, variables, outputs));
  for (const internal::Constraint& constraint : constraints) {
    STRATOPT_RETURN_IF_ERROR(CheckNeeded(problem,
                                         "constraint " + Quote(constraint.text),
                                         constraint.Outputs(), optional));
    STRATOPT_RETURN_IF_ERROR(
        CheckNumbers(problem, "constraint " + Quote(constraint.text),
                     constraint.Variables(), variables));
  }
  const std::string& text = problem.objective_expression;
  if (text.empty()) return absl::OkStatus();
  STRATOPT_ASSIGN_OR_RETURN(const internal::Expression objective,
                            internal::ParseObjective(text, variables, outputs));
  STRATOPT_RETURN_IF_ERROR(CheckNumbers(problem, "objective " + Quote(text),
                                        objective.Variables(), variables));
  return CheckNeeded(problem, "objective " + Quote(text), objective.Outputs(),
                     optional);
}

absl::Status CheckObservations(const Problem& problem) {
  const std::vector<double>& observed = problem.observed;
  const std::vector<double>& sigma = problem.sigma;
  if (observed.empty()) {
    return sigma.empty() ? absl::OkStatus() : Invalid("sigma needs observed");
  }
  if (observed.size() > Problem::kMaxOutputs) {
    return Invalid("there are ", observed.size(),
                   " observations; the limit is ", Problem::kMaxOutputs);
  }
  if (!problem.objective_expression.empty() ||
      problem.sense == Sense::kMaximize) {
    return Invalid(
        "a calibration minimises the misfit, so it takes no other objective "
        "and cannot maximise");
  }
  if (!problem.outputs.empty() && problem.outputs.size() != observed.size()) {
    return Invalid(problem.outputs.size(), " outputs are named, but there are ",
                   observed.size(), " observations");
  }
  if (sigma.size() > 1 && sigma.size() != observed.size()) {
    return Invalid("sigma has ", sigma.size(), " values, but there are ",
                   observed.size(),
                   " observations; give one for all or one for each");
  }
  bool any = false;
  for (size_t i = 0; i < observed.size(); ++i) {
    if (std::isnan(observed[i])) continue;
    any = true;
    if (std::isinf(observed[i])) {
      return Invalid("observation ", i + 1, " is infinite");
    }
    const double error = sigma.empty() ? 1 : sigma[sigma.size() == 1 ? 0 : i];
    if (!(error > 0 && error < HUGE_VAL)) {
      return Invalid("the sigma of observation ", i + 1,
                     " must be above 0, not ", error);
    }
  }
  return any ? absl::OkStatus() : Invalid("every observation is missing");
}

absl::Status CheckNames(const Problem& problem, size_t count) {
  if (problem.outputs.size() > Problem::kMaxOutputs) {
    return Invalid("there are ", problem.outputs.size(),
                   " outputs; the limit is ", Problem::kMaxOutputs);
  }
  if (problem.constraints.size() > Problem::kMaxConstraints) {
    return Invalid("there are ", problem.constraints.size(),
                   " constraints; the limit is ", Problem::kMaxConstraints);
  }
  const std::vector<std::string> variables = VariableNames(problem, count);
  const std::vector<std::string> outputs = OutputNames(problem);
  std::set<std::string> seen;
  for (const std::string& name : variables) {
    STRATOPT_RETURN_IF_ERROR(internal::CheckName(name));
    if (!seen.insert(name).second) {
      return Invalid("the name ", name, " is used twice");
    }
  }
  for (const std::string& name : outputs) {
    STRATOPT_RETURN_IF_ERROR(internal::CheckOutputName(name));
    if (seen.insert(name).second) continue;
    return Invalid("the name ", name, " is used twice",
                   std::ranges::count(variables, name) > 0
                       ? ", for a variable and for an output, so an objective "
                         "or a limit could mean either; rename the output"
                       : "");
  }
  return CheckExpressions(problem, variables, outputs);
}

}  // namespace

std::vector<std::string> VariableNames(const Problem& problem, size_t count) {
  std::vector<std::string> names(count);
  for (size_t i = 0; i < count; ++i) {
    if (i < problem.variables.size()) names[i] = problem.variables[i].name;
    if (names[i].empty()) names[i] = absl::StrCat("x", i + 1);
  }
  return names;
}

std::vector<std::string> OutputNames(const Problem& problem) {
  if (!problem.outputs.empty()) return problem.outputs;
  if (problem.observed.empty()) return {"objective"};
  std::vector<std::string> names(problem.observed.size());
  for (size_t i = 0; i < names.size(); ++i) names[i] = absl::StrCat("y", i + 1);
  return names;
}

std::vector<bool> OptionalOutputs(const Problem& problem) {
  std::vector<bool> optional;
  for (const std::string& name : OutputNames(problem)) {
    const bool missing = optional.size() < problem.observed.size() &&
                         std::isnan(problem.observed[optional.size()]);
    optional.push_back(missing ||
                       std::ranges::count(problem.optional_outputs, name) > 0);
  }
  return optional;
}

std::span<const std::string> Categories(const Problem& problem,
                                        size_t variable) {
  if (variable >= problem.variables.size()) return {};
  return problem.variables[variable].choices;
}

double Step(const Problem& problem, size_t variable) {
  if (variable >= problem.variables.size()) return 0;
  const Variable& kind = problem.variables[variable];
  return (kind.integer || !kind.choices.empty()) && kind.step == 0 ? 1
                                                                   : kind.step;
}

double LowerBound(const Problem& problem, size_t variable) {
  if (!Categories(problem, variable).empty()) return 0;
  return Bound(problem.lower, variable, -HUGE_VAL);
}

double UpperBound(const Problem& problem, size_t variable) {
  if (const size_t count = Categories(problem, variable).size(); count > 0) {
    return static_cast<double>(count - 1);
  }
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
  if (!(problem.failure_share >= 0 &&
        problem.failure_share <= Problem::kMaxFailureShare)) {
    return Invalid("failure_share must be from 0 to ",
                   Problem::kMaxFailureShare, ", not ", problem.failure_share);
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
  if (!problem.variables.empty() && problem.variables.size() != x.size()) {
    return Invalid(problem.variables.size(), " variables are named but ", name,
                   " has ", x.size(), " values");
  }
  const Variable plain;
  for (size_t i = 0; i < x.size(); ++i) {
    const Variable& variable =
        problem.variables.empty() ? plain : problem.variables[i];
    absl::Status status =
        variable.choices.empty()
            ? CheckVariable(name, x[i], LowerBound(problem, i),
                            UpperBound(problem, i))
            : CheckCategories(variable, name, x[i]);
    status.Update(CheckKind(variable, LowerBound(problem, i)));
    if (status.ok()) continue;
    return In(variable.name.empty() ? absl::StrCat("variable ", i + 1)
                                    : "variable " + variable.name,
              status);
  }
  STRATOPT_RETURN_IF_ERROR(CheckObservations(problem));
  if (problem.variables.size() + problem.outputs.size() +
          problem.constraints.size() + problem.optional_outputs.size() +
          problem.objective_expression.size() >
      0) {
    STRATOPT_RETURN_IF_ERROR(CheckNames(problem, x.size()));
  }
  return In("inputs", problem.inputs.status());
}

}  // namespace stratopt
