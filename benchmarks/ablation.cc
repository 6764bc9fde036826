// Shows what each setting of `auto` is worth, by changing it alone.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iostream>
#include <string>
#include <type_traits>
#include <variant>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/benchmarks/program.h"
#include "stratopt/benchmarks/scoring/board.h"
#include "stratopt/benchmarks/scoring/drawn.h"
#include "stratopt/benchmarks/scoring/score.h"
#include "stratopt/sampling/estimate.h"
#include "stratopt/solvers/auto/settings/settings.h"
#include "stratopt/solvers/auto/with_settings.h"
#include "stratopt/solvers/evaluation/thread_pool.h"

namespace stratopt {
namespace {

struct Flags {
  std::string settings;
  double factor = 3;
  int64_t runs = 100;
  int64_t seed = 0;
  int64_t threads = 1;
};

struct NamedSetting {
  std::string name;
  std::variant<double*, int64_t*> value;
};

std::vector<NamedSetting> Names(internal::AutoSettings& settings) {
  return {
#include "stratopt/benchmarks/named_settings.inc"
  };
}

// The gap of every run, form by form.
std::vector<double> Try(const Flags& flags,
                        const internal::AutoSettings& settings) {
  const Solver solver = internal::AutoWithSettings({}, settings);
  std::vector<double> gaps(kFormNames.size() * flags.runs);
  ThreadPool(flags.threads).ForEach(gaps.size(), 1, [&](size_t i, size_t) {
    gaps[i] = GapOnDrawnProblem(static_cast<Form>(i / flags.runs),
                                flags.seed + i % flags.runs, solver);
  });
  return gaps;
}

// A factor does nothing at 1, so it changes from there.
template <typename Value>
Value Changed(const std::string& name, Value value, double factor) {
  if constexpr (std::is_same_v<Value, int64_t>) {
    return std::max(1LL, std::llround(static_cast<double>(value) * factor));
  } else {
    return absl::EndsWith(name, "_factor") ? std::pow(value, factor)
                                           : value * factor;
  }
}

// The change that does the clearest harm, and where. `value` is in `settings`.
template <typename Value>
std::string Row(const Flags& flags, const std::string& name, Value& value,
                const internal::AutoSettings& settings,
                const std::vector<double>& before) {
  const Value chosen = value;
  std::string row;
  double most_errors = -HUGE_VAL;
  for (const double factor : {1 / flags.factor, flags.factor}) {
    if (value == Changed(name, chosen, factor)) continue;
    value = Changed(name, chosen, factor);
    const std::vector<double> after = Try(flags, settings);
    for (size_t form = 0; form < kFormNames.size(); ++form) {
      RunningMoments logs;
      for (size_t i = form * flags.runs; i < (form + 1) * flags.runs; ++i) {
        logs.Add(std::log(Advantage(after[i], before[i])));
      }
      const Estimate loss = logs.estimate();
      const double errors =
          loss.variance > 0 ? loss.mean / loss.standard_error() : 0;
      if (errors <= most_errors) continue;
      most_errors = errors;
      row = absl::StrFormat("| `%s` | %g | %.3g | %s | %.2f | %.1f |\n", name,
                            static_cast<double>(chosen),
                            static_cast<double>(value), kFormNames[form],
                            std::exp(loss.mean), errors);
    }
  }
  value = chosen;
  return row;
}

absl::Status Run(const Flags& flags) {
  internal::AutoSettings settings;
  std::vector<NamedSetting> names = Names(settings);
  STRATOPT_RETURN_IF_ERROR(KeepChosen(flags.settings, names, "setting"));
  const std::vector<double> before = Try(flags, settings);
  std::cout << "| setting | value | changed to | problems | gaps grow by | in "
               "standard errors |\n"
               "| --- | --- | --- | --- | --- | --- |\n";
  for (const NamedSetting& setting : names) {
    const auto row = [&](auto* value) {
      return Row(flags, setting.name, *value, settings, before);
    };
    std::cout << std::visit(row, setting.value) << std::flush;
  }
  return absl::OkStatus();
}

}  // namespace
}  // namespace stratopt

int main(int argc, char** argv) {
  using stratopt::Range;
  stratopt::Flags flags;
  stratopt::OptionTable table;
  table.Add("settings", &flags.settings, "only these, such as newton.slack");
  table.Add("factor", &flags.factor, Range::Closed(1.01, 100),
            "each is multiplied and divided by this");
  table.Add("runs", &flags.runs, Range::Closed(2, 1e5),
            "the problems to draw of each form");
  table.Add("seed", &flags.seed, Range::AtLeast(0), "the first problem's seed");
  stratopt::AddThreadsFlag(&flags.threads, table);
  return stratopt::RunProgram(
      argc, argv,
      "Changes each setting of auto up and down, and prints the change that\n"
      "most clearly makes the gaps grow on problems drawn at random.",
      table, [&] { return stratopt::Run(flags); });
}
