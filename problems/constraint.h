// A constraint such as "2*nurses + beds <= 50", once it has been read.

#ifndef STRATOPT_PROBLEMS_CONSTRAINT_H_
#define STRATOPT_PROBLEMS_CONSTRAINT_H_

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "stratopt/problems/expression.h"

namespace stratopt::internal {

enum class Relation { kAtMost, kAtLeast, kEqual };

// If it is linear, every name is moved to the left and every number to the
// right. Otherwise its limit is the side that is a number, or else 0.
struct Constraint {
  // Places and their coefficients, none of them 0.
  using Terms = std::vector<std::pair<size_t, double>>;

  static double Sum(const Terms& terms, std::span<const double> values);

  // Whether it is judged by calls. Otherwise no call may break it. Hardly any
  // point meets a nonlinear equality, so that is judged by calls too.
  bool on_outputs() const {
    return !outputs.empty() ||
           (expression &&
            (!expression->statistics.empty() || relation == Relation::kEqual));
  }
  // Whether it is a nonlinear inequality on variables alone.
  bool nonlinear() const { return expression && !on_outputs(); }
  // The places of those that it reads.
  std::vector<size_t> Outputs() const;
  std::vector<size_t> Variables() const;
  // The left side, if every call gave these outputs.
  double OfCall(std::span<const double> x,
                std::span<const double> values) const;
  // -1 for >=, so that sign() times a left side is always to be kept low.
  double sign() const { return relation == Relation::kAtLeast ? -1 : 1; }
  // How far a left side is past the limit: at most 0 if it meets an inequality.
  double Excess(double left) const { return sign() * (left - limit); }
  // Whether a left side that has no noise meets the constraint. An equality is
  // met to a millionth of its limit or of `scale`: about how much the left side
  // would change if the variables doubled.
  bool MetBy(double left, double scale = 1) const;
  // For a constraint on variables alone.
  bool HoldsAt(std::span<const double> x) const;

  std::string text;
  Terms variables;
  Terms outputs;
  Relation relation = Relation::kAtMost;
  double limit = 0;
  // The left side, in place of the terms, unless it is linear.
  std::optional<Expression> expression;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_PROBLEMS_CONSTRAINT_H_
