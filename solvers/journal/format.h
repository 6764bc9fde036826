#ifndef STRATOPT_SOLVERS_JOURNAL_FORMAT_H_
#define STRATOPT_SOLVERS_JOURNAL_FORMAT_H_

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/string_view.h"

// The lines of a journal. docs/journal.md describes them for users.

namespace stratopt::journal {

inline constexpr absl::string_view kMagic = "stratopt journal ";
// The one that is written. Every earlier one is read.
inline constexpr int kVersion = 3;
inline constexpr const char* kBudgetSetting = "budget";
// The release that began the journal. Those before 0.2.0 do not say.
inline constexpr const char* kReleaseSetting = "release";

// The first two fields are stored. The rest say how a run's setting is compared
// with a stored one.
struct Setting {
  std::string name;
  std::string value;
  // What a journal that lacks it had. Without this, it may have had any.
  std::optional<std::string> implied;
  // What versions 1 and 2 have in place of `value`, if that is not the same.
  std::optional<std::string> former;
  // Otherwise it is only on record.
  bool binding = true;
};

using Settings = std::vector<Setting>;

inline Setting OnRecord(const char* name, std::string value) {
  return {.name = name, .value = std::move(value), .binding = false};
}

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

enum class CallPurpose {
  kUnknown,  // Versions 1 and 2 do not say.
  kSearch,
  kEstimate,  // A fresh call, made once the point had been chosen.
};

// A run's budget, from the point at which it was raised or the solver
// restarted.
struct Stage {
  int64_t budget = 0;
  // The calls that the stages before it had made.
  int64_t spent = 0;
  // If above 0, this revision of the solver began again here, with those calls
  // as a warm start.
  int64_t restart = 0;
};

// How a run ended that was not cut short.
struct StoredResult {
  int64_t budget = 0;
  std::vector<double> x;
  double estimate = 0;
  double standard_error = 0;
  std::string termination;
};

// Each is a whole line, with its checksum and its newline.
std::string FormatCall(absl::string_view request, const Answer& answer,
                       CallPurpose purpose = CallPurpose::kSearch);
std::string FormatStage(const Stage& stage);
std::string FormatResult(const StoredResult& result);
// It says that the model draws random numbers.
std::string FormatDraws();

struct CallLine {
  // Whatever the reason, which is in the answer unless the purpose is unknown.
  bool failed() const;

  int64_t number = 0;
  absl::string_view request;
  Answer answer;
  CallPurpose purpose = CallPurpose::kUnknown;
};

// Each takes a line without its newline, and is empty unless the line is of
// that kind and intact.
std::optional<CallLine> ParseCall(absl::string_view line);
std::optional<Setting> ParseSetting(absl::string_view line);
std::optional<Stage> ParseStage(absl::string_view line);
std::optional<StoredResult> ParseResult(absl::string_view line);
bool IsBegin(absl::string_view line);
bool IsDraws(absl::string_view line);

// The categories of each variable, as the value of a setting. It is empty if no
// variable has any.
inline constexpr const char* kChoicesSetting = "choices";
using ChoiceLists = std::vector<std::vector<std::string>>;
std::string FormatChoices(const ChoiceLists& lists);
ChoiceLists ParseChoices(absl::string_view text);

struct Request {
  int64_t seed = 0;
  std::vector<double> x;
  std::vector<double> inputs;
};

std::optional<Request> ParseRequest(absl::string_view request);

}  // namespace stratopt::journal

#endif  // STRATOPT_SOLVERS_JOURNAL_FORMAT_H_
