#include "stratopt/solvers/catalogue.h"

#include <functional>
#include <memory>
#include <string>
#include <utility>

#include "stratopt/solvers/astro_df/astro_df.h"
#include "stratopt/solvers/astro_df/option_list.h"
#include "stratopt/solvers/core/search.h"

namespace stratopt {
namespace {

template <typename SolverOptions>
Recipe<Solver> Entry(Solver (*make)(const SolverOptions&), std::string summary,
                     Choices<SolverOptions> presets = {}) {
  const auto options = std::make_shared<SolverOptions>();
  Recipe<Solver> recipe = {
      make(*options).definition().name, std::move(summary), {}, [=] {
        return make(*options);
      }};
  if (!presets.empty()) {
    presets.insert(presets.begin(), {"default", *options});
    recipe.options.AddPresets(options.get(), presets);
  }
  const OptionTable own = Describe(*options);
  for (const Option& option : own.options()) recipe.options.Add(option);
  return recipe;
}

}  // namespace

std::vector<Recipe<Solver>> SolverCatalogue() {
  return {
      Entry(StratifiedAstroDf, "astro-df-diagonal with stratified inputs",
            {{"paper", Ha2021Options()}}),
      Entry(DiagonalAstroDf,
            "adaptive-sampling trust region with a diagonal model",
            {{"paper", Ha2021Options()}}),
  };
}

absl::StatusOr<Recipe<Solver>> FindSolver(absl::string_view name) {
  return FindRecipe(SolverCatalogue(), "solver", name);
}

}  // namespace stratopt
