// How a solver presents itself to Minimize and to the catalogue.

#ifndef STRATOPT_SOLVERS_RUN_DEFINITION_H_
#define STRATOPT_SOLVERS_RUN_DEFINITION_H_

#include <array>
#include <functional>
#include <memory>
#include <string>

#include "absl/status/status.h"
#include "stratopt/base/option_table.h"
#include "stratopt/base/recipe.h"
#include "stratopt/sampling/sampler.h"
#include "stratopt/solvers/run/search.h"
#include "stratopt/solvers/solver.h"

namespace stratopt {

struct SolverDefinition {
  std::string name;
  Sampler default_sampler;
  bool rescale;
  bool guarded;
  bool handles_plans;
  std::function<absl::Status(const SearchSpace&)> check;
  std::function<Ending(Search&)> run;
  // A fresh copy of the options, to be changed from text.
  std::function<Recipe<Solver>()> recipe;
  // As "name=value,...", for those not at their defaults.
  std::function<std::string()> changed_options;
  // The same for them all.
  std::function<std::string()> all_options;
  int64_t revision;
  Vector (*best_warm_start_point)(const Search&);
};

template <typename SolverOptions>
struct SolverParts {
  const char* name;
  const char* summary;
  // Lists every option but `rescale`, which all solvers have.
  void (*describe)(SolverOptions&, OptionTable&);
  // Called with at least one variable, and a start that has given a value.
  Ending (*run)(const SolverOptions&, Search&);
  // Refuses options that clash, or a problem that the solver cannot take.
  absl::Status (*check)(const SolverOptions&, const SearchSpace&) = nullptr;
  Choices<SolverOptions> presets;
  Sampler default_sampler = Sampler::kIid;
  // Whether the start is returned if fresh calls show the result to be worse.
  bool guarded = false;
  // Whether it handles constraints and integers. Otherwise they are refused.
  bool handles_restrictions = false;
  // Likewise for Options::batch and Options::warm_start.
  bool handles_plans = false;
  // For a solver that does: the best point that a search's warm-start calls
  // show without a further call.
  Vector (*best_warm_start_point)(const Search&) = nullptr;
  // Raise it in a release in which the solver takes another path.
  int64_t revision = 1;
};

template <typename SolverOptions>
Solver DefineSolver(const SolverParts<SolverOptions>& parts,
                    const SolverOptions& options) {
  const auto describe = [parts](SolverOptions& values, OptionTable& table) {
    parts.describe(values, table);
    table.Add("rescale", &values.rescale,
              "bring variables of very different sizes into line");
  };
  const auto check = [=](const SearchSpace& space) {
    if (!parts.handles_restrictions && !space.restriction().empty()) {
      return absl::InvalidArgumentError("it cannot handle " +
                                        space.restriction() + "; use auto");
    }
    SolverOptions values = options;
    OptionTable table;
    describe(values, table);
    const absl::Status status = table.Validate();
    return status.ok() && parts.check != nullptr ? parts.check(options, space)
                                                 : status;
  };
  const auto recipe = [=] {
    const auto values = std::make_shared<SolverOptions>(options);
    Recipe<Solver> result = {parts.name, parts.summary, {}, [=] {
                               return DefineSolver(parts, *values);
                             }};
    Choices<SolverOptions> presets = {{"default", options}};
    presets.insert(presets.end(), parts.presets.begin(), parts.presets.end());
    if (presets.size() > 1) result.options.AddPresets(values.get(), presets);
    describe(*values, result.options);
    return result;
  };
  const auto listed = [=](bool all) {
    std::array<SolverOptions, 2> values = {options, SolverOptions()};
    std::array<OptionTable, 2> tables;
    describe(values[0], tables[0]);
    if (!all) describe(values[1], tables[1]);
    return tables[0].DifferencesFrom(tables[1]);
  };
  return Solver(std::make_shared<const SolverDefinition>(SolverDefinition{
      parts.name, parts.default_sampler, options.rescale, parts.guarded,
      parts.handles_plans, check, std::bind_front(parts.run, options), recipe,
      std::bind_front(listed, false), std::bind_front(listed, true),
      parts.revision, parts.best_warm_start_point}));
}

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_RUN_DEFINITION_H_
