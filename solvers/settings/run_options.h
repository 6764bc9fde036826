#ifndef STRATOPT_SOLVERS_SETTINGS_RUN_OPTIONS_H_
#define STRATOPT_SOLVERS_SETTINGS_RUN_OPTIONS_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "stratopt/base/option_table.h"
#include "stratopt/solvers/journal/format.h"
#include "stratopt/solvers/options.h"

namespace stratopt {

// Each option of a run is declared once, in run_options.cc. The command's
// flags, Python's keywords and a journal's settings all come from there.

enum class RunKind { kSolve, kEvaluate, kCompare, kCheck, kSelect, kFrontier };

inline constexpr const char* kConfidenceOption = "confidence";
inline constexpr const char* kTargetOption = "target";
inline constexpr const char* kToleranceOption = "tolerance";

// What a user asks for in words.
struct RunRequest {
  // All but the budget and the warm start, which depend on the problem.
  Options options;
  std::optional<int64_t> budget;
  std::string warm_start;
  // Of the user's tables, or empty for UTF-8.
  std::string encoding;
  int64_t replications = EvaluateOptions().replications;

  // For a frontier.
  std::string objectives;
  int64_t points = 8;

  // For a comparison.
  int64_t macroreplications = 20;
  std::optional<int64_t> scoring_replications;
  int64_t checkpoints = 20;
  double alpha = 0.1;
  std::string out;
};

// Adds those that a run of this kind takes.
void AddRunOptions(RunKind kind, RunRequest& request, OptionTable& table);

// An error unless `low` <= `value` <= `high`.
absl::Status CheckCount(const char* name, int64_t value, int64_t low,
                        int64_t high);
absl::Status CheckConfidence(double confidence);
// An error for an option that no kind of run could take.
absl::Status CheckOptions(const Options& options);

// An error if they clash. It spells their names as flags if `as_flags`.
absl::Status CheckRequest(const RunRequest& request, bool as_flags);

EvaluateOptions ToEvaluateOptions(const RunRequest& request);

// The items of a list such as "cost,cvar(wait, 0.9)", which commas outside
// brackets divide.
std::vector<std::string> SplitObjectives(absl::string_view text);

// Those that decide which calls a run makes.
journal::Settings RunSettings(RunKind kind, const Options& options);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_SETTINGS_RUN_OPTIONS_H_
