// What Minimize does with a run.

#ifndef STRATOPT_SOLVERS_RUN_SOLVE_H_
#define STRATOPT_SOLVERS_RUN_SOLVE_H_

#include "absl/status/statusor.h"
#include "stratopt/problems/problem.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/run/run.h"

namespace stratopt {

// How `solver` holds calls back for the estimate.
SearchPlan PlanFor(const SolverDefinition& solver, const SearchSpace& space,
                   const Options& options);

// Runs the solver from the start, or keeps the answer of the calls that the run
// has inherited. It then assesses and explains the result.
absl::StatusOr<Result> Solve(const Problem& problem,
                             const SolverDefinition& solver, Run& run);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_RUN_SOLVE_H_
