#include "stratopt/solvers/journal/settings.h"

#include <array>
#include <cmath>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "stratopt/base/text.h"
#include "stratopt/sampling/stream.h"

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

}  // namespace

Settings CommonSettings(const Problem& problem, std::span<const double> start,
                        const JournalOptions& journal, uint64_t seed,
                        std::optional<Sampler> sampler) {
  constexpr std::array kSamplers = {"iid", "stratified", "lhs", "sobol"};
  constexpr std::array kNoises = {"common", "independent", "auto", "none"};
  std::vector<double> lower(start.size());
  std::vector<double> upper(start.size());
  for (size_t i = 0; i < start.size(); ++i) {
    lower[i] = LowerBound(problem, i);
    upper[i] = UpperBound(problem, i);
  }
  return {
      {"objective", journal.objective},
      {"start", FormatNumbers(start)},
      {"lower", FormatNumbers(lower)},
      {"upper", FormatNumbers(upper)},
      {"sense", problem.sense == Sense::kMaximize ? "maximize" : "minimize"},
      {"noise", kNoises[static_cast<size_t>(problem.noise)]},
      {"inputs", Fingerprint(problem.inputs)},
      {"seed", absl::StrCat(seed)},
      {"sampler", sampler ? kSamplers[static_cast<size_t>(*sampler)] : "auto"}};
}

}  // namespace stratopt::journal
