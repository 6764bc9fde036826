// A problem's objective and constraints, once they have been read.

#ifndef STRATOPT_PROBLEMS_QUESTION_H_
#define STRATOPT_PROBLEMS_QUESTION_H_

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "stratopt/problems/constraint.h"
#include "stratopt/problems/expression.h"
#include "stratopt/problems/problem.h"

namespace stratopt::internal {

struct Question {
  // `problem` must be valid with this many variables.
  Question(const Problem& problem, size_t variables);

  // Whether the objective is the first output's mean, and not an expression.
  static bool IsFirstOutput(const Problem& problem) {
    return problem.objective_expression.empty() && problem.observed.empty();
  }

  bool composite_objective() const { return objective && !objective->is_mean; }
  // The objective's statistic in a calibration, or null.
  const Statistic* misfit() const;

  // The objective and the constraints' left sides that are composite, in turn.
  std::vector<const Expression*> Composites() const;

  // The least share of calls that a quantile or a CVaR rests on, or 1.
  double RarestTail() const;

  // Adds a frontier's objective, as the left side of a constraint.
  void AddObjective(Constraint further);

  // Whether a call's outputs lack one that it needs, or are all missing.
  bool Lacks(std::span<const double> outputs) const;

  // One call's value. That of a composite objective only shows that the call
  // worked, and is 0 where it is undefined, so it must not be compared.
  double ValueOfCall(std::span<const double> x,
                     std::span<const double> outputs) const;
  // Why a call that gave these outputs is of no use, or nothing.
  std::string FaultOfCall(std::span<const double> x,
                          std::span<const double> outputs) const;

  // Empty if IsFirstOutput.
  std::optional<Expression> objective;
  std::vector<Constraint> constraints;
  // A frontier's objectives after the first.
  std::vector<Constraint> further_objectives;
  // For each output, whether any of those reads it.
  std::vector<bool> needed;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_PROBLEMS_QUESTION_H_
