#ifndef STRATOPT_SOLVERS_RUN_SOLVER_H_
#define STRATOPT_SOLVERS_RUN_SOLVER_H_

#include "absl/status/statusor.h"
#include "stratopt/problems/problem.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/result.h"
#include "stratopt/solvers/solver.h"

namespace stratopt {

// Minimize with a solver of your choice. This target links no solver itself.
//
//   Minimize(problem, StratifiedAstroDf({.initial_radius = 5}), {.budget =
//   2000});
absl::StatusOr<Result> Minimize(const Problem& problem, const Solver& solver,
                                const Options& options);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_RUN_SOLVER_H_
