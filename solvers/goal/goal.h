// What the user asked for. It alone turns a call's outputs into *responses*:
// the objective, and then how far each constraint on outputs is exceeded. All
// of them are to be kept low.

#ifndef STRATOPT_SOLVERS_GOAL_GOAL_H_
#define STRATOPT_SOLVERS_GOAL_GOAL_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "stratopt/problems/constraint.h"
#include "stratopt/problems/problem.h"
#include "stratopt/solvers/goal/design_point.h"
#include "stratopt/solvers/samples/sample.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt::internal {

class Goal {
 public:
  // A frontier's further objectives are its last responses. Both arguments must
  // outlive it.
  Goal(const Problem& problem, const SearchSpace& space);

  const SearchSpace& space() const { return space_; }
  const std::vector<std::string>& output_names() const { return output_names_; }
  // The place of the first output that is not the objective, and how many there
  // are from there.
  size_t first_further() const { return space_.question().objective ? 0 : 1; }
  size_t further() const { return output_names_.size() - first_further(); }
  // The value to minimise for the objective's, or the other way round.
  double Signed(double value) const {
    // Subtracting from zero gives 0 where negating would give -0.
    return maximizes_ ? 0 - value : value;
  }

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
  bool calibrates() const { return space_.question().misfit() != nullptr; }
  // A response's expression, or null if it is linear in the outputs.
  const Expression* expression(Eigen::Index response) const;
  bool composite(Eigen::Index response) const {
    return expression(response) != nullptr && !expression(response)->is_mean;
  }
  // The response for a value of that.
  double Response(Eigen::Index response, double value) const {
    return response == 0 ? Signed(value) : constraint(response).Excess(value);
  }
  // How many terms the composite ones have, in all.
  Eigen::Index term_count() const { return term_count_; }
  // The fewest calls that say anything of a point in noise.
  int64_t least_calls() const { return least_calls_; }

  // Writes a call's value and further outputs, as a sample has them. `x` is in
  // the problem's variables, and `rest` has the outputs after the first. If the
  // call leaves an expression undefined, they are NaN and this says why.
  std::string Store(std::span<const double> x, double first,
                    std::span<const double> rest, double* value,
                    double* further_outputs) const;
  // Adds a call that gave these outputs, and perhaps failed.
  void Add(std::span<const double> outputs, Sample& sample) const;
  // The other way round: every output of one call.
  void ReadCall(const Sample& sample, int64_t call,
                std::vector<double>& outputs) const;

  // What each of a sample's calls gave for one output, for a constraint's left
  // side, and in a column for an expression's terms. A failed call gives NaN.
  std::vector<double> Outputs(const Sample& sample, size_t output) const;
  std::vector<double> LeftSides(const Sample& sample,
                                const Constraint& constraint) const;
  Eigen::ArrayXXd Terms(const Sample& sample,
                        const Expression& expression) const;
  // The same for the responses, and then the terms. A composite response is the
  // sample's own value plus the call's influence on that. It is infinite where
  // that is undefined.
  Eigen::ArrayXXd Read(const Sample& sample) const;
  // The responses alone, and all NaN if any is undefined.
  Eigen::ArrayXXd DefinedResponses(const Sample& sample) const;
  // Of the calls that worked.
  DesignPoint Summarize(const Sample& sample) const;

  // Problem::failure_share.
  double failure_share() const { return failure_share_; }
  // Whether that is a constraint, as it is once some points have been shown to
  // fail on fewer scenarios than others.
  bool limits_failures() const { return limits_failures_; }
  void LimitFailures() { limits_failures_ = true; }
  // The share that a search keeps under. It is above the one asked for if the
  // search has found no point that fails so seldom.
  double failure_limit() const { return std::max(failure_share_, tolerated_); }
  void Tolerate(double share) { tolerated_ = share; }

  bool Meets(const DesignPoint& point, Eigen::Index response) const {
    return constraint(response).MetBy(
        LeftSide(response, point.means[response]),
        point.scales.size() > 0 ? point.scales[response] : 1);
  }
  // Whether a point of the region meets the nonlinear constraints.
  bool Admits(const Vector& x) const {
    return !space_.nonlinear() || space_.Admits(x);
  }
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
  double FromStart(double value) const {
    return std::abs(start_value_ - value);
  }
  void set_start_value(double value) { start_value_ = value; }

 private:
  const SearchSpace& space_;
  std::vector<std::string> output_names_;
  bool maximizes_;
  bool has_expressions_ = false;
  std::vector<const Constraint*> constraints_;
  Eigen::Index term_count_ = 0;
  int64_t least_calls_ = 1;
  double failure_share_;
  double tolerated_ = 0;
  bool limits_failures_ = false;
  double start_value_ = NAN;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_GOAL_GOAL_H_
