#include "stratopt/solvers/run/solve_journal.h"

#include <array>
#include <cstddef>
#include <optional>
#include <utility>

#include "absl/strings/str_split.h"
#include "stratopt/base/text.h"
#include "stratopt/solvers/journal/reader.h"
#include "stratopt/solvers/run/definition.h"
#include "stratopt/solvers/settings/names.h"

namespace stratopt {
namespace {

constexpr const char* kResolvedOptions = "resolved_options";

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

// What the flags that give `solver` now gave in the first release.
JournalsSolver FirstReleaseSolver(const Solver& solver,
                                  const journal::Header& header) {
  const std::string stored =
      journal::FindSetting(header.settings, "options").value_or("");
  const std::optional<Recipe<Solver>> recipe = FindSpelling(solver, stored);
  if (!recipe) return {solver, solver.definition().changed_options()};
  RestoreDefaults(recipe->options);
  return {*recipe->make(), stored};
}

// Its options that were left at their defaults get those of the header.
Solver WithStoredDefaults(const Solver& solver, const journal::Header& header) {
  const Recipe<Solver> recipe = solver.definition().recipe();
  const std::string stored =
      journal::FindSetting(header.settings, kResolvedOptions).value_or("");
  for (const absl::string_view item :
       absl::StrSplit(stored, ',', absl::SkipEmpty())) {
    const std::pair<absl::string_view, absl::string_view> option =
        absl::StrSplit(item, absl::MaxSplits('=', 1));
    recipe.options.Set(option.first, option.second).IgnoreError();
  }
  return recipe.make().value_or(solver);
}

}  // namespace

bool IsOfFirstRelease(const journal::Header& header) {
  return header.version == 1 &&
         !journal::FindSetting(header.settings, "improvement");
}

JournalsSolver SolverForJournal(const Solver& solver, const std::string& path) {
  const SolverDefinition& definition = solver.definition();
  JournalsSolver chosen = {solver, definition.changed_options()};
  const std::optional<journal::Header> header = journal::PeekHeader(path);
  if (!header || definition.handles_plans) return chosen;
  if (IsOfFirstRelease(*header)) return FirstReleaseSolver(solver, *header);
  // Otherwise the journal is refused.
  if (journal::FindSetting(header->settings, "solver") == definition.name &&
      journal::FindSetting(header->settings, "options") == chosen.options) {
    chosen.solver = WithStoredDefaults(solver, *header);
  }
  return chosen;
}

journal::Settings SolverSettings(const JournalsSolver& chosen,
                                 Sampler sampler) {
  const SolverDefinition& solver = chosen.solver.definition();
  return {{"solver", solver.name},
          {"options", chosen.options},
          journal::OnRecord(kResolvedOptions, solver.all_options()),
          journal::OnRecord("resolved_sampler",
                            internal::NameOf(std::optional(sampler),
                                             internal::SamplerChoices()))};
}

}  // namespace stratopt
