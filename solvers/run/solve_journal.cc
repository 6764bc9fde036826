#include "stratopt/solvers/run/solve_journal.h"

#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "stratopt/solvers/journal/reader.h"
#include "stratopt/solvers/run/definition.h"
#include "stratopt/solvers/run/warm_start_calls.h"
#include "stratopt/solvers/settings/journal_settings.h"
#include "stratopt/solvers/settings/names.h"
#include "stratopt/solvers/settings/run_options.h"

namespace stratopt {
namespace {

constexpr const char* kResolvedOptions = "resolved_options";

std::string WarmStartName(const std::vector<EarlierCall>& calls) {
  return calls.empty() ? "none"
                       : absl::StrCat(calls.size(), " calls, fingerprint ",
                                      absl::Hex(Fingerprint(calls)));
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

absl::StatusOr<std::unique_ptr<Journal>> OpenSolveJournal(
    const Problem& problem, const JournalsSolver& chosen,
    const Options& options) {
  if (options.journal.path.empty()) return nullptr;
  const SolverDefinition& solver = chosen.solver.definition();
  journal::Settings settings =
      journal::CommonSettings(RunKind::kSolve, problem, problem.start, options);
  // A solver that can go on from stored calls may be given another aim.
  for (journal::Setting& setting : settings) {
    if (setting.name == kTargetOption || setting.name == kToleranceOption) {
      setting.binding = !solver.handles_plans;
    }
  }
  const auto on_record = [](const char* name, std::string value) {
    return journal::Setting{
        .name = name, .value = std::move(value), .binding = false};
  };
  settings.insert(
      settings.begin() + 1,
      {{"solver", solver.name},
       on_record("revision", absl::StrCat(solver.revision)),
       {"options", chosen.options},
       on_record(kResolvedOptions, solver.all_options()),
       on_record("resolved_sampler",
                 internal::NameOf(std::optional(options.sampler.value_or(
                                      solver.default_sampler)),
                                  internal::SamplerChoices())),
       on_record(journal::kBudgetSetting, absl::StrCat(options.budget)),
       {"warm_start", WarmStartName(options.warm_start), WarmStartName({})}});
  return Journal::Open(options.journal.path, settings);
}

}  // namespace stratopt
