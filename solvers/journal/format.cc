#include "stratopt/solvers/journal/format.h"

#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "stratopt/base/crc32.h"
#include "stratopt/base/text.h"

namespace stratopt::journal {
namespace {

constexpr size_t kMostFailureBytes = 8192;

std::string Sealed(absl::string_view body) {
  return absl::StrCat(absl::Hex(Crc32(body), absl::kZeroPad8), "\t", body,
                      "\n");
}

// The fields after the checksum, or none if it does not match.
std::vector<absl::string_view> Unseal(absl::string_view line) {
  // A copy through Windows may have changed the line ends.
  absl::ConsumeSuffix(&line, "\r");
  constexpr size_t kPrefix = 9;
  if (line.size() < kPrefix ||
      line.substr(0, kPrefix) !=
          absl::StrCat(absl::Hex(Crc32(line.substr(kPrefix)), absl::kZeroPad8),
                       "\t")) {
    return {};
  }
  return absl::StrSplit(line.substr(kPrefix), absl::MaxSplits('\t', 8));
}

bool ReadNumbers(absl::string_view text, std::vector<double>& numbers) {
  for (const absl::string_view word :
       absl::StrSplit(text, ' ', absl::SkipEmpty())) {
    const std::optional<double> number = ReadNumber(word);
    if (!number) return false;
    numbers.push_back(*number);
  }
  return true;
}

// Far past any budget, so that sums of them cannot overflow.
bool ReadCount(absl::string_view text, int64_t& count) {
  return absl::SimpleAtoi(text, &count) && count >= 0 &&
         count < int64_t{1} << 40;
}

}  // namespace

absl::string_view Version(const Settings& settings) {
  for (const auto& setting : settings) {
    if (setting.first == kOutputsSetting) return "2";
  }
  return "1";
}

std::string FormatHeader(const Settings& settings) {
  std::string header = absl::StrCat(kMagic, Version(settings), "\n");
  for (const auto& [name, value] : settings) {
    header +=
        Sealed(absl::StrCat("setting\t", name, "\t", absl::CEscape(value)));
  }
  return header + Sealed("begin");
}

std::string FormatRequest(int64_t call, int32_t seed, std::span<const double> x,
                          std::span<const double> inputs) {
  return absl::StrCat(call, "\t", seed, "\t", FormatNumbers(x, " "), "\t",
                      FormatNumbers(inputs, " "));
}

std::string FormatCall(absl::string_view request, const Answer& answer) {
  return Sealed(absl::StrCat(
      "call\t", request, "\t", FormatNumber(answer.value),
      answer.outputs.empty() ? "" : " ", FormatNumbers(answer.outputs, " "),
      "\t", absl::CEscape(answer.failure.substr(0, kMostFailureBytes))));
}

std::optional<CallLine> ParseCall(absl::string_view line) {
  const std::vector<absl::string_view> fields = Unseal(line);
  if (fields.size() != 7 || fields[0] != "call") return std::nullopt;
  CallLine call = {
      .request = {fields[1].data(), static_cast<size_t>(fields[5].data() - 1 -
                                                        fields[1].data())}};
  std::vector<double>& numbers = call.answer.outputs;
  if (!ReadCount(fields[1], call.number) || !ReadNumbers(fields[5], numbers) ||
      numbers.empty()) {
    return std::nullopt;
  }
  call.answer.value = numbers.front();
  numbers.erase(numbers.begin());
  if (!absl::CUnescape(fields[6], &call.answer.failure)) return std::nullopt;
  return call;
}

std::optional<std::pair<std::string, std::string>> ParseSetting(
    absl::string_view line) {
  const std::vector<absl::string_view> fields = Unseal(line);
  std::string value;
  if (fields.size() != 3 || fields[0] != "setting" ||
      !absl::CUnescape(fields[2], &value)) {
    return std::nullopt;
  }
  return std::pair(std::string(fields[1]), value);
}

std::string FormatStage(const Stage& stage) {
  return Sealed(absl::StrCat("continue\t", stage.budget, "\t", stage.spent));
}

std::optional<Stage> ParseStage(absl::string_view line) {
  const std::vector<absl::string_view> fields = Unseal(line);
  Stage stage;
  if (fields.size() != 3 || fields[0] != "continue" ||
      !ReadCount(fields[1], stage.budget) ||
      !ReadCount(fields[2], stage.spent)) {
    return std::nullopt;
  }
  return stage;
}

std::optional<Request> ParseRequest(absl::string_view request) {
  const std::vector<absl::string_view> fields = absl::StrSplit(request, '\t');
  Request parsed;
  if (fields.size() != 4 || !ReadCount(fields[1], parsed.seed) ||
      !ReadNumbers(fields[2], parsed.x) ||
      !ReadNumbers(fields[3], parsed.inputs)) {
    return std::nullopt;
  }
  return parsed;
}

bool IsBegin(absl::string_view line) {
  return Unseal(line) == std::vector<absl::string_view>{"begin"};
}

}  // namespace stratopt::journal
