#ifndef STRATOPT_SOLVERS_CORE_SEARCH_SPACE_H_
#define STRATOPT_SOLVERS_CORE_SEARCH_SPACE_H_

#include <cstddef>
#include <span>
#include <vector>

#include "stratopt/models/box.h"
#include "stratopt/problems/problem.h"

namespace stratopt {

// The variables as a solver sees them: without the fixed ones and, if
// `rescale`, with any of a very different size brought into line.
//
// A variable's size is the width of its bounds if that is finite and
// believable, and otherwise its start, but at least 1. Scales are powers of
// two, so starts and bounds convert exactly.
class SearchSpace {
 public:
  SearchSpace(const Problem& problem, std::span<const double> start,
              bool rescale);

  Eigen::Index dimension() const { return start_.size(); }
  size_t problem_dimension() const { return problem_start_.size(); }
  const Vector& start() const { return start_; }
  // The user's start, which start() is until it is moved.
  const Vector& given_start() const { return given_start_; }
  void MoveStart(const Vector& x) { start_ = x; }
  const Box& box() const { return box_; }

  // The typical size of a variable.
  double length() const { return length_; }

  // The defaults for a solver's first step, and the limits on its steps.
  double first_step() const { return 0.25 * length_; }
  double shortest_step() const { return 1e-8 * length_; }
  double longest_step() const { return 1e3 * length_; }

  // A direction in the problem's variables, in the solver's.
  Vector DirectionFromProblem(std::span<const double> direction) const;

  // The problem's point for `x`, which is always inside its bounds.
  std::vector<double> ToProblem(const Vector& x) const;
  void ToProblem(const Vector& x, std::span<double> point) const;

 private:
  struct Variable {
    size_t index;
    double scale;
    double lower;
    double upper;
  };

  std::vector<double> problem_start_;
  std::vector<Variable> variables_;
  Vector start_;
  Vector given_start_;
  Box box_;
  double length_ = 1;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_CORE_SEARCH_SPACE_H_
