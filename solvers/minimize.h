// The main entry point.
//
//   stratopt::Problem problem{
//       .objective = [](std::span<const double> x, stratopt::Scenario& s) {
//         return 5 * x[0] - 9 * std::min(x[0], s.input(0));
//       },
//       .start = {50},
//       .lower = {0},
//       .inputs = stratopt::Independent({stratopt::Lognormal(4, 0.5)})};
//   absl::StatusOr<stratopt::Result> result =
//       stratopt::Minimize(problem, {.budget = 2000});

#ifndef STRATOPT_SOLVERS_MINIMIZE_H_
#define STRATOPT_SOLVERS_MINIMIZE_H_

#include "absl/status/statusor.h"
#include "stratopt/problems/problem.h"
#include "stratopt/sampling/marginal.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/result.h"
#include "stratopt/solvers/run_solver.h"

namespace stratopt {

// Optimises the problem with the default solver. It never exceeds the budget
// and never calls the objective outside the bounds.
//
// Bad arguments give kInvalidArgument, naming the argument. If the objective
// yields no value at the start, the result is kAborted with its message.
absl::StatusOr<Result> Minimize(const Problem& problem, const Options& options);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_MINIMIZE_H_
