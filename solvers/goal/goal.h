// What the user asked for: it turns outputs into responses, and ranks points.

#ifndef STRATOPT_SOLVERS_GOAL_GOAL_H_
#define STRATOPT_SOLVERS_GOAL_GOAL_H_

#include <algorithm>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/evaluation/failure_record.h"
#include "stratopt/solvers/goal/design_point.h"

namespace stratopt::internal {

class Goal {
 public:
  // A frontier's further objectives are its last responses.
  explicit Goal(const Evaluator& evaluator);

  Eigen::Index response_count() const { return 1 + std::ssize(constraints_); }
  // The constraint of a response after the first.
  const Constraint& constraint(Eigen::Index response) const {
    return *constraints_[response - 1];
  }
  double LeftSide(Eigen::Index response, double excess) const {
    return constraint(response).limit + constraint(response).sign() * excess;
  }

  bool has_equality() const {
    return std::ranges::count(constraints_, Relation::kEqual,
                              &Constraint::relation) > 0;
  }

  // Whether some response is not a mean, and whether that is a misfit.
  bool composite() const { return term_count_ > 0; }
  bool calibrates() const {
    return evaluator_.space().question().misfit() != nullptr;
  }
  // A response's expression, or null if it is linear in the outputs.
  const Expression* expression(Eigen::Index response) const;
  bool composite(Eigen::Index response) const {
    return expression(response) != nullptr && !expression(response)->is_mean;
  }
  // The response for a value of that.
  double Response(Eigen::Index response, double value) const {
    return response == 0 ? evaluator_.Signed(value)
                         : constraint(response).Excess(value);
  }
  // How many terms the composite ones have, in all.
  Eigen::Index term_count() const { return term_count_; }
  // The fewest calls that say anything of a point in noise.
  int64_t least_calls() const { return least_calls_; }

  // A column for each call, which is NaN if it failed. It has the responses,
  // and then the terms. A composite response is the sample's own value plus the
  // call's influence on that; where that is undefined it is infinite, or with
  // no noise NaN.
  Eigen::ArrayXXd Read(const Sample& sample) const;
  Eigen::ArrayXXd Responses(const Sample& sample) const {
    return Read(sample).topRows(response_count());
  }
  // The same, but all NaN if any is undefined: for a sample that has to stand
  // alone.
  Eigen::ArrayXXd DefinedResponses(const Sample& sample) const;
  // For the user, if that has happened.
  const std::string& undefined() const { return undefined_; }

  bool Meets(const DesignPoint& point, Eigen::Index response) const {
    return constraint(response).MetBy(
        LeftSide(response, point.means[response]),
        point.scales.size() > 0 ? point.scales[response] : 1);
  }
  // Whether a point of the region meets the curved constraints.
  bool Admits(const Vector& x) const {
    return !evaluator_.space().curved() || evaluator_.space().Admits(x);
  }
  const FailureRecord& failures() const { return evaluator_.failures(); }
  // 0 if the point's means meet every constraint and it fails seldom enough. It
  // is infinite if the point has no value.
  double Violation(const DesignPoint& point) const;
  // The least violation comes first, and then the least objective.
  std::pair<double, double> Rank(const DesignPoint& point) const {
    return {Violation(point), point.worked() ? point.means[0] : HUGE_VAL};
  }
  // Whether `point` ranks before `other` by more than rounding, and by more
  // than `share` of the way from the start.
  bool Beats(const DesignPoint& point, const DesignPoint& other,
             double share = 0) const;

  // How far `value` is from the first value at the start.
  double FromStart(double value) const;

 private:
  const Evaluator& evaluator_;
  std::vector<const Constraint*> constraints_;
  Eigen::Index term_count_ = 0;
  int64_t least_calls_ = 1;
  mutable std::string undefined_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_GOAL_GOAL_H_
