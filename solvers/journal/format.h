// The lines of a journal, versions 1 and 2. docs/journal.md describes them for
// users.

#ifndef STRATOPT_SOLVERS_JOURNAL_FORMAT_H_
#define STRATOPT_SOLVERS_JOURNAL_FORMAT_H_

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/string_view.h"

namespace stratopt::journal {

inline constexpr absl::string_view kMagic = "stratopt journal ";
// Only version 2 has this setting.
inline constexpr const char* kOutputsSetting = "outputs";
inline constexpr const char* kBudgetSetting = "budget";
// These are written only if they are not at their defaults.
inline constexpr const char* kBatchSetting = "batch";
inline constexpr const char* kWarmStartSetting = "warm_start";

using Settings = std::vector<std::pair<std::string, std::string>>;

// The oldest format that can hold a run with these settings.
absl::string_view Version(const Settings& settings);

// The version line, a line per setting, and "begin".
std::string FormatHeader(const Settings& settings);

// The part of a call's line that says which call it is.
std::string FormatRequest(int64_t call, int32_t seed, std::span<const double> x,
                          std::span<const double> inputs);

struct Answer {
  double value;
  std::string failure;
  // Those after the objective.
  std::vector<double> outputs;
};

// A whole line, with its checksum and its newline.
std::string FormatCall(absl::string_view request, const Answer& answer);

// A run's budget, from the point at which it was raised.
struct Stage {
  int64_t budget = 0;
  // The calls that the stages before it had made.
  int64_t spent = 0;
};
std::string FormatStage(const Stage& stage);

// Each takes a line without its newline, and is empty unless the line is of
// that kind and intact.
struct CallLine {
  int64_t number = 0;
  absl::string_view request;
  Answer answer;
};
std::optional<CallLine> ParseCall(absl::string_view line);
std::optional<std::pair<std::string, std::string>> ParseSetting(
    absl::string_view line);
std::optional<Stage> ParseStage(absl::string_view line);
bool IsBegin(absl::string_view line);

struct Request {
  int64_t seed = 0;
  std::vector<double> x;
  std::vector<double> inputs;
};
std::optional<Request> ParseRequest(absl::string_view request);

}  // namespace stratopt::journal

#endif  // STRATOPT_SOLVERS_JOURNAL_FORMAT_H_
