#include "stratopt/problems/question.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/parser.h"

namespace stratopt::internal {

Question::Question(const Problem& problem, size_t variables) {
  if (IsFirstOutput(problem) && problem.constraints.empty()) return;
  const std::vector<std::string> names = VariableNames(problem, variables);
  const std::vector<std::string> outputs = OutputNames(problem);
  constraints = *ParseConstraints(problem.constraints, names, outputs);
  if (!problem.observed.empty()) {
    objective = Misfit(problem.observed, problem.sigma);
  } else if (!problem.objective_expression.empty()) {
    objective = *ParseObjective(problem.objective_expression, names, outputs);
  }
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
  if (!objective) return outputs[0];
  if (std::isnan(outputs[0])) return NAN;
  const double value = objective->OfCall(x, outputs);
  return std::isnan(value) && !objective->is_mean ? 0 : value;
}

std::string Question::FaultOfCall(std::span<const double> x,
                                  std::span<const double> outputs) const {
  if (const std::string fault =
          objective ? objective->FaultOfCall(x, outputs) : "";
      !fault.empty()) {
    return absl::StrCat("the objective ", Quote(objective->text), " ", fault,
                        " at ", FormatPoint(x));
  }
  for (const Constraint& constraint : constraints) {
    if (!constraint.expression || constraint.curved()) continue;
    const std::string fault = constraint.expression->FaultOfCall(x, outputs);
    if (fault.empty()) continue;
    return absl::StrCat("the constraint ", Quote(constraint.text), " ", fault,
                        " at ", FormatPoint(x));
  }
  return "";
}

}  // namespace stratopt::internal
