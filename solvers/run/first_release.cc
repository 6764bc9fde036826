#include "stratopt/solvers/run/first_release.h"

#include <array>
#include <system_error>

#include "stratopt/base/text.h"
#include "stratopt/solvers/run/definition.h"

namespace stratopt {
namespace {

// A value that a preset has now, and had then.
struct Correction {
  const char* option;
  const char* now;
  const char* then;
};

constexpr std::array<Correction, 7> kCorrections = {
    {{"pilot_overrun", "false", "true"},
     {"limit_residuals", "false", "true"},
     {"shared_sample", "false", "true"},
     {"sample_size", "200", "5"},
     {"cumulative", "true", "false"},
     {"gain", "1", "auto"},
     {"perturbation", "1", "auto"}}};

// Empty if the solver has no such option.
std::string Get(const OptionTable& options, const char* name) {
  const Option* option = options.Find(name);
  return option == nullptr ? "" : option->get();
}

// The user may have set any of those values, so each set of them is tried.
std::optional<Recipe<Solver>> FindSpelling(const Solver& solver,
                                           const std::string& stored) {
  for (unsigned undone = 0; undone < 1U << kCorrections.size(); ++undone) {
    Recipe<Solver> recipe = solver.definition().recipe();
    for (size_t i = 0; i < kCorrections.size(); ++i) {
      const auto& [option, now, then] = kCorrections[i];
      if ((undone >> i & 1) != 0 && Get(recipe.options, option) == now) {
        recipe.options.Set(option, then).IgnoreError();
      }
    }
    if (recipe.make()->definition().changed_options() == stored) return recipe;
  }
  return std::nullopt;
}

// Two of ASTRO-DF's defaults have been corrected too.
void RestoreDefaults(const OptionTable& options) {
  if (options.Find("signal") == nullptr) return;
  options.Set("signal", "0").IgnoreError();
  const std::optional<double> first =
      ReadNumber(Get(options, "initial_radius"));
  if (first && Get(options, "quadratic_radius") == "auto") {
    options.Set("quadratic_radius", FormatNumber(*first / 8)).IgnoreError();
  }
}

}  // namespace

bool IsOfFirstRelease(const journal::Header& header) {
  return header.version == 1 &&
         !journal::FindSetting(header.settings, "improvement");
}

JournalsSolver FirstReleaseSolver(const Solver& solver,
                                  const journal::Header& header) {
  const std::string stored =
      journal::FindSetting(header.settings, "options").value_or("");
  const std::optional<Recipe<Solver>> recipe = FindSpelling(solver, stored);
  if (!recipe) return {solver, solver.definition().changed_options()};
  RestoreDefaults(recipe->options);
  return {*recipe->make(), stored};
}

}  // namespace stratopt
