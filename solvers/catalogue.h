#ifndef STRATOPT_SOLVERS_CATALOGUE_H_
#define STRATOPT_SOLVERS_CATALOGUE_H_

#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/base/recipe.h"
#include "stratopt/solvers/solver.h"

namespace stratopt {

// Every solver, with its options at their defaults. The default solver is
// first.
std::vector<Recipe<Solver>> SolverCatalogue();

absl::StatusOr<Recipe<Solver>> FindSolver(absl::string_view name);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_CATALOGUE_H_
