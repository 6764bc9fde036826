// Moré and Wild's 53 benchmark problems: the functions of
// least_squares_functions.h at several sizes and starts, with noise in their
// residuals r.

#ifndef STRATOPT_PROBLEMS_MORE_WILD_H_
#define STRATOPT_PROBLEMS_MORE_WILD_H_

#include <span>
#include <string>
#include <utility>
#include <vector>

#include "stratopt/problems/test_problem.h"

namespace stratopt {

// What a call returns, where each z is N(0, 0.1^2). No noise moves the optimum.
enum class ResidualNoise {
  kNone,      // The sum of r^2.
  kCommon,    // The sum of (r + z)^2, with z fixed by the scenario.
  kAdditive,  // The same, with z drawn afresh for every call.
  kRelative,  // The sum of r^2 (1 + z)^2, with z drawn afresh.
};

// Each with its name.
std::vector<std::pair<std::string, ResidualNoise>> ResidualNoises();

struct MoreWildInstance {
  // The objective without noise.
  double SumOfSquares(std::span<const double> x) const;
  // Moré and Wild's piecewise smooth form.
  double SumOfMagnitudes(std::span<const double> x) const;

  // The function and its number of variables, as in "rosenbrock_2". One that
  // ends in "_far" starts ten times as far from the origin.
  std::string name;
  int function = 0;
  int residual_count = 0;
  std::vector<double> start;
  // The sum of squares that Levenberg-Marquardt reaches from the start.
  double least = 0;
};

const std::vector<MoreWildInstance>& MoreWildInstances();

// Its budget is 250 (d + 1).
TestProblem MoreWild(const MoreWildInstance& instance, ResidualNoise noise);

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_MORE_WILD_H_
