#include "stratopt/problems/question.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/parser.h"

namespace stratopt::internal {

Question::Question(const Problem& problem, size_t variables) {
  const std::vector<std::string> outputs = OutputNames(problem);
  needed.resize(outputs.size());
  needed[0] = IsFirstOutput(problem);
  if (IsFirstOutput(problem) && problem.constraints.empty()) return;
  const std::vector<std::string> names = VariableNames(problem, variables);
  constraints = *ParseConstraints(problem.constraints, names, outputs);
  if (!problem.observed.empty()) {
    objective = Misfit(problem.observed, problem.sigma);
  } else if (!problem.objective_expression.empty()) {
    objective = *ParseObjective(problem.objective_expression, names, outputs);
  }
  if (objective) {
    for (const size_t output : objective->Outputs()) needed[output] = true;
  }
  for (const Constraint& constraint : constraints) {
    for (const size_t output : constraint.Outputs()) needed[output] = true;
  }
}

void Question::AddObjective(Constraint further) {
  for (const size_t output : further.Outputs()) needed[output] = true;
  further_objectives.push_back(std::move(further));
}

bool Question::Lacks(std::span<const double> outputs) const {
  bool any = false;
  for (size_t i = 0; i < outputs.size(); ++i) {
    if (needed[i] && !std::isfinite(outputs[i])) return true;
    any = any || std::isfinite(outputs[i]);
  }
  return !any;
}

const Statistic* Question::misfit() const {
  const Statistic* alone = objective ? objective->Alone() : nullptr;
  return alone != nullptr && alone->kind == Statistic::Kind::kMisfit ? alone
                                                                     : nullptr;
}

std::vector<const Expression*> Question::Composites() const {
  std::vector<const Expression*> composites;
  if (composite_objective()) composites.push_back(&*objective);
  for (const Constraint& constraint : constraints) {
    if (constraint.expression && !constraint.expression->is_mean) {
      composites.push_back(&*constraint.expression);
    }
  }
  return composites;
}

double Question::RarestTail() const {
  double rarest = 1;
  for (const Expression* expression : Composites()) {
    for (const Statistic& statistic : expression->statistics) {
      if (statistic.is_tail()) rarest = std::min(rarest, statistic.tail());
    }
  }
  return rarest;
}

double Question::ValueOfCall(std::span<const double> x,
                             std::span<const double> outputs) const {
  if (Lacks(outputs)) return NAN;
  if (!objective) return outputs[0];
  const double value = objective->OfCall(x, outputs);
  return std::isnan(value) && !objective->is_mean ? 0 : value;
}

std::string Question::FaultOfCall(std::span<const double> x,
                                  std::span<const double> outputs) const {
  std::string text;
  const auto check = [&](const char* role, const std::string& name,
                         const std::optional<Expression>& expression) {
    if (!text.empty() || !expression) return;
    const std::string fault = expression->FaultOfCall(x, outputs);
    if (fault.empty()) return;
    text = absl::StrCat("the ", role, " ", Quote(name), " ", fault, " at ",
                        FormatPoint(x));
  };
  if (objective) check("objective", objective->text, objective);
  for (const Constraint& further : further_objectives) {
    check("objective", further.text, further.expression);
  }
  for (const Constraint& constraint : constraints) {
    if (constraint.nonlinear()) continue;
    check("constraint", constraint.text, constraint.expression);
  }
  return text;
}

}  // namespace stratopt::internal
