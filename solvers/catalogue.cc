#include "stratopt/solvers/catalogue.h"

#include "stratopt/solvers/adadfo/adadfo.h"
#include "stratopt/solvers/astro_df/astro_df.h"
#include "stratopt/solvers/auto/auto.h"
#include "stratopt/solvers/baselines/nelder_mead.h"
#include "stratopt/solvers/baselines/random_search.h"
#include "stratopt/solvers/baselines/stochastic_approximation.h"
#include "stratopt/solvers/baselines/stomads.h"
#include "stratopt/solvers/gdds/gdds.h"
#include "stratopt/solvers/run/definition.h"

namespace stratopt {

std::vector<Recipe<Solver>> SolverCatalogue() {
  std::vector<Recipe<Solver>> catalogue;
  for (const Solver& solver :
       {Auto(), StratifiedAstroDf(), DiagonalAstroDf(), AstroDf(), AdaDfo(),
        Gdds(), StoMads(), KieferWolfowitz(), Spsa(), NelderMead(),
        RandomSearch()}) {
    catalogue.push_back(solver.definition().recipe());
  }
  return catalogue;
}

absl::StatusOr<Recipe<Solver>> FindSolver(absl::string_view name) {
  return FindRecipe(SolverCatalogue(), "solver", name);
}

}  // namespace stratopt
