#include "stratopt/solvers/settings/journal_settings.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "stratopt/base/version.h"
#include "stratopt/sampling/stream.h"
#include "stratopt/solvers/settings/problem_options.h"

namespace stratopt::journal {
namespace {

// A map is a function, so it is told by what it gives. Only a few digits are
// kept, so that a release that rounds differently still knows it.
std::string Fingerprint(const InputMap& map) {
  if (map.input_count() == 0) return "none";
  Stream stream(0);
  std::vector<double> uniforms(map.uniform_count());
  std::vector<double> inputs(map.input_count());
  double sum = 0;
  for (int64_t i = 0; i < (map.row_count() > 0 ? map.row_count() : 8); ++i) {
    stream.Fill(uniforms);
    if (map.row_count() > 0) {
      map.Row(i, inputs);
    } else {
      map.Apply(uniforms, inputs);
    }
    for (const double input : inputs) {
      sum += std::asinh(input) * stream.Uniform();
    }
  }
  return absl::StrFormat("%d from %d uniforms and %d rows, fingerprint %.9g",
                         map.input_count(), map.uniform_count(),
                         map.row_count(), sum);
}

const char* CommandName(RunKind kind) {
  switch (kind) {
    case RunKind::kSolve:
      return "solve";
    case RunKind::kSelect:
      return "select";
    case RunKind::kFrontier:
      return "frontier";
    default:
      return "evaluate";
  }
}

}  // namespace

Setting InputsSetting(const InputMap& map) {
  return {"inputs", Fingerprint(map)};
}

Settings CommonSettings(RunKind kind, const Problem& problem,
                        std::span<const double> start, const Options& options) {
  const JournalOptions& journal = options.journal;
  Settings settings = {
      {"command", CommandName(kind)},
      {.name = "objective",
       .value = journal.objective,
       .former = journal.former_objective},
      InputsSetting(problem.inputs),
      {.name = kReleaseSetting, .value = kRelease, .binding = false}};
  std::ranges::move(ProblemSettings(problem, start),
                    std::back_inserter(settings));
  // A candidate's numbers have a fingerprint, and 0.1.0 mangled some headings.
  for (Setting& setting : settings) {
    if (kind == RunKind::kSelect && setting.name == "names") {
      setting.binding = false;
    }
  }
  for (Setting& setting : RunSettings(kind, options)) {
    // Only a selection, or a search under constraints, goes by it.
    setting.binding =
        setting.name != kConfidenceOption || kind == RunKind::kSelect ||
        (kind != RunKind::kEvaluate && !problem.constraints.empty());
    settings.push_back(std::move(setting));
  }
  return settings;
}

}  // namespace stratopt::journal
