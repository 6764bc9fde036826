#include "stratopt/solvers/journal/settings.h"

#include <cmath>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "stratopt/base/text.h"
#include "stratopt/sampling/stream.h"
#include "stratopt/solvers/names.h"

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

// Those of version 2, if the problem has a use for them. Names alone need no
// new version.
Settings DecisionSettings(const Problem& problem, size_t count) {
  std::vector<double> steps(count);
  std::vector<double> logs(count);
  bool needed = problem.outputs.size() > 1 || !problem.constraints.empty();
  for (size_t i = 0; i < problem.variables.size(); ++i) {
    steps[i] = Step(problem, i);
    logs[i] = problem.variables[i].log ? 1 : 0;
    needed = needed || steps[i] + logs[i] > 0;
  }
  const std::string names = absl::StrJoin(VariableNames(problem, count), ",");
  if (!needed) {
    return names == absl::StrJoin(VariableNames({}, count), ",")
               ? Settings()
               : Settings{{"names", names}};
  }
  return {{kOutputsSetting, absl::StrJoin(OutputNames(problem), ",")},
          {"names", names},
          {"steps", FormatNumbers(steps)},
          {"log", FormatNumbers(logs)},
          {"constraints", absl::StrJoin(problem.constraints, "; ")}};
}

}  // namespace

Settings CommonSettings(const Problem& problem, std::span<const double> start,
                        const JournalOptions& journal, uint64_t seed,
                        std::optional<Sampler> sampler) {
  std::vector<double> lower(start.size());
  std::vector<double> upper(start.size());
  for (size_t i = 0; i < start.size(); ++i) {
    lower[i] = LowerBound(problem, i);
    upper[i] = UpperBound(problem, i);
  }
  Settings settings = {
      {"objective", journal.objective},
      {"start", FormatNumbers(start)},
      {"lower", FormatNumbers(lower)},
      {"upper", FormatNumbers(upper)},
      {"sense", problem.sense == Sense::kMaximize ? "maximize" : "minimize"},
      {"noise", internal::NameOf(problem.noise, internal::NoiseChoices())},
      {"inputs", Fingerprint(problem.inputs)},
      {"seed", absl::StrCat(seed)},
      {"sampler", internal::NameOf(sampler, internal::SamplerChoices())}};
  const Settings more = DecisionSettings(problem, start.size());
  settings.insert(settings.end(), more.begin(), more.end());
  return settings;
}

}  // namespace stratopt::journal
