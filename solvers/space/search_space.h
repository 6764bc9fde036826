#ifndef STRATOPT_SOLVERS_SPACE_SEARCH_SPACE_H_
#define STRATOPT_SOLVERS_SPACE_SEARCH_SPACE_H_

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "stratopt/models/region.h"
#include "stratopt/problems/constraint.h"
#include "stratopt/problems/problem.h"
#include "stratopt/problems/question.h"

namespace stratopt {

// The variables as a solver sees them: without the fixed ones and, if
// `rescale`, with any of a very different size brought into line.
//
// A variable's size is the width of its bounds if that is finite and
// believable, and otherwise its start, but at least 1. Scales are powers of
// two, so starts and bounds convert exactly.
//
// A variable with a step is counted in steps. One on a log scale is the
// logarithm of its ratio to the start, unless it is proportional(). A category
// is its place in alphabetical order, so the order of the user's list never
// matters.
class SearchSpace {
 public:
  // The most variables for a search that models more than bounds.
  static constexpr Eigen::Index kMostRestrictedVariables = 500;

  // `problem` must be valid at `start`.
  SearchSpace(const Problem& problem, std::span<const double> start,
              bool rescale);

  Eigen::Index dimension() const { return start_.size(); }
  size_t problem_dimension() const { return problem_start_.size(); }
  const Vector& start() const { return start_; }
  // An error if it has too many variables to be searched under its
  // restrictions.
  absl::Status CheckSize() const;

  // Moves a start that breaks a constraint on variables or lies between steps.
  // It is an error if there is nowhere to go, or if `halted` ends the looking.
  absl::Status MoveStartInside(const std::function<bool()>& halted = {});
  // Whether that moved it by more than rounding.
  bool start_was_outside() const { return start_was_outside_; }

  // The user's start, which start() is until failed calls move it.
  const Vector& given_start() const { return given_start_; }
  void MoveStart(const Vector& x) { start_ = x; }
  const Box& box() const { return region_.box; }
  // With the linear constraints on variables, and the steps.
  const Region& region() const { return region_; }
  // A point near `x` that it admits.
  Vector Project(const Vector& x) const;

  // The same for a point of the region, which moves only for a nonlinear
  // constraint.
  Vector ProjectNonlinear(const Vector& x) const {
    return MeetsNonlinear(x) ? x : Project(x);
  }
  // Whether the problem's point for `x` is on its steps, and meets its
  // constraints on variables.
  bool Admits(const Vector& x) const;
  // About how far each coordinate would move if its variable doubled.
  Vector Magnitudes(const Vector& x) const;

  // In the problem's own variables.
  const internal::Question& question() const { return question_; }
  void AddObjective(const internal::Constraint& further) {
    question_.AddObjective(further);
  }
  const std::vector<internal::Constraint>& constraints() const {
    return question_.constraints;
  }
  // Whether some are nonlinear inequalities on variables, which region() lacks.
  bool nonlinear() const { return nonlinear_; }
  // How far one of those is exceeded at `x`, and the slope of that. It is
  // infinite where it is undefined.
  std::pair<double, Vector> Excess(const internal::Constraint& constraint,
                                   const Vector& x) const;
  bool has_output_constraints() const;
  // The first thing beyond bounds that a solver would have to handle, in words,
  // or nothing.
  const std::string& restriction() const { return restriction_; }

  // The log-scale variables whose steps or linear constraints a logarithm would
  // bend. A solver moves them in proportion to their values instead.
  const Mask& proportional() const { return proportional_; }

  // The variables that are categories. They are integers in region().
  const Mask& categorical() const { return categorical_; }
  bool SameCategories(const Vector& x, const Vector& other) const {
    return (!categorical_ || x.array() == other.array()).all();
  }
  // The part of `region` that has the categories of `x`.
  Region WithCategoriesOf(const Vector& x, Region region) const;

  // The typical size of a variable.
  double length() const { return length_; }

  // The defaults for a solver's first step, and the limits on its steps.
  double first_step() const { return 0.25 * length_; }
  double shortest_step() const { return 1e-8 * length_; }
  double longest_step() const { return 1e3 * length_; }

  // A direction in the problem's variables, in the solver's.
  Vector DirectionFromProblem(std::span<const double> direction) const;

  // What the problem calls one of the solver's variables.
  const std::string& Name(Eigen::Index variable) const {
    return names_[axes_[variable].index];
  }

  // Its place among the problem's, and how fast it changes with the coordinate.
  size_t Place(Eigen::Index variable) const { return axes_[variable].index; }
  double Rate(Eigen::Index variable, const Vector& x) const;

  // Empty for a point outside the bounds.
  std::optional<Vector> FromProblem(std::span<const double> point) const;

  // The problem's point for `x`, which is always inside its bounds.
  std::vector<double> ToProblem(const Vector& x) const;
  void ToProblem(const Vector& x, std::span<double> point) const;

 private:
  struct Axis {
    double FromProblem(double value) const;
    double ToProblem(double coordinate) const;
    // The coordinates of its bounds.
    double Lowest() const { return ranks.empty() ? FromProblem(lower) : lower; }
    double Highest() const {
      return ranks.empty() ? FromProblem(upper) : upper;
    }

    size_t index;
    double lower;
    double upper;
    double scale = 1;
    bool stepped = false;
    // If above 0, the axis is the logarithm of the ratio to this.
    double log_origin = 0;
    // For categories: the coordinate of each index, and the other way round.
    std::vector<size_t> ranks;
    std::vector<size_t> indices;
  };

  void AddAxes(const Problem& problem);
  void AddLinearConstraints();
  bool MeetsNonlinear(const Vector& x) const;
  // Follows the tangents of the nonlinear constraints from a point of the
  // region.
  std::optional<Vector> RestoreNonlinear(Vector x) const;
  absl::Status MoveStartToMeetNonlinear();
  // The error for a region in which no point was found.
  absl::Status ExplainEmptiness() const;

  std::vector<double> problem_start_;
  std::vector<std::string> names_;
  std::vector<Axis> axes_;
  internal::Question question_;
  bool nonlinear_ = false;
  std::string restriction_;
  // Why no point can be called, if the bounds alone show it.
  absl::Status emptiness_;
  bool start_was_outside_ = false;
  Mask proportional_;
  Mask categorical_;
  Vector start_;
  Vector given_start_;
  Region region_;
  double length_ = 1;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_SPACE_SEARCH_SPACE_H_
