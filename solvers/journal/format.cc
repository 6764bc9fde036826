#include "stratopt/solvers/journal/format.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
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

std::string FormatHeader(const Settings& settings) {
  std::string header = absl::StrCat(kMagic, kVersion, "\n");
  for (const Setting& setting : settings) {
    header += Sealed(absl::StrCat("setting\t", setting.name, "\t",
                                  absl::CEscape(setting.value)));
  }
  return header + Sealed("begin");
}

std::string FormatRequest(int64_t call, int32_t seed, std::span<const double> x,
                          std::span<const double> inputs) {
  return absl::StrCat(call, "\t", seed, "\t", FormatNumbers(x, " "), "\t",
                      FormatNumbers(inputs, " "));
}

std::string FormatCall(absl::string_view request, const Answer& answer,
                       CallPurpose purpose) {
  return Sealed(absl::StrCat(
      "call\t", request, "\t", FormatNumber(answer.value),
      answer.outputs.empty() ? "" : " ", FormatNumbers(answer.outputs, " "),
      "\t", absl::CEscape(answer.failure.substr(0, kMostFailureBytes)),
      purpose == CallPurpose::kEstimate ? "\testimate" : "\tsearch"));
}

std::string FormatDraws() { return Sealed("draws"); }

bool IsDraws(absl::string_view line) {
  return Unseal(line) == std::vector<absl::string_view>{"draws"};
}

std::string FormatChoices(const ChoiceLists& lists) {
  std::vector<std::string> parts;
  for (std::vector<std::string> names : lists) {
    for (std::string& name : names) {
      name =
          absl::StrReplaceAll(name, {{"%", "%25"}, {",", "%2C"}, {";", "%3B"}});
    }
    parts.push_back(absl::StrJoin(names, ","));
  }
  while (!parts.empty() && parts.back().empty()) parts.pop_back();
  return absl::StrJoin(parts, ";");
}

ChoiceLists ParseChoices(absl::string_view text) {
  ChoiceLists lists;
  for (const absl::string_view part : absl::StrSplit(text, ';')) {
    lists.push_back(absl::StrSplit(part, ',', absl::SkipEmpty()));
    for (std::string& name : lists.back()) {
      name =
          absl::StrReplaceAll(name, {{"%25", "%"}, {"%2C", ","}, {"%3B", ";"}});
    }
  }
  return lists;
}

bool CallLine::failed() const {
  const auto finite = [](double value) { return std::isfinite(value); };
  return !answer.failure.empty() ||
         (purpose == CallPurpose::kUnknown &&
          !(finite(answer.value) &&
            std::ranges::all_of(answer.outputs, finite)));
}

std::optional<CallLine> ParseCall(absl::string_view line) {
  const std::vector<absl::string_view> fields = Unseal(line);
  if (fields.size() < 7 || fields.size() > 8 || fields[0] != "call") {
    return std::nullopt;
  }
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
  if (fields.size() == 8) {
    call.purpose =
        fields[7] == "estimate" ? CallPurpose::kEstimate : CallPurpose::kSearch;
  }
  return call;
}

std::optional<Setting> ParseSetting(absl::string_view line) {
  const std::vector<absl::string_view> fields = Unseal(line);
  std::string value;
  if (fields.size() != 3 || fields[0] != "setting" ||
      !absl::CUnescape(fields[2], &value)) {
    return std::nullopt;
  }
  return Setting{std::string(fields[1]), value};
}

std::string FormatStage(const Stage& stage) {
  const std::string counts = absl::StrCat(stage.budget, "\t", stage.spent);
  return Sealed(stage.restart > 0
                    ? absl::StrCat("restart\t", counts, "\t", stage.restart)
                    : "continue\t" + counts);
}

std::optional<Stage> ParseStage(absl::string_view line) {
  const std::vector<absl::string_view> fields = Unseal(line);
  Stage stage;
  const bool restarts = fields.size() == 4 && fields[0] == "restart" &&
                        ReadCount(fields[3], stage.restart);
  if (!(restarts || (fields.size() == 3 && fields[0] == "continue")) ||
      !ReadCount(fields[1], stage.budget) ||
      !ReadCount(fields[2], stage.spent)) {
    return std::nullopt;
  }
  return stage;
}

std::string FormatResult(const StoredResult& result) {
  return Sealed(absl::StrCat(
      "result\t", result.budget, "\t", FormatNumbers(result.x, " "), "\t",
      FormatNumber(result.estimate), " ", FormatNumber(result.standard_error),
      "\t", result.termination));
}

std::optional<StoredResult> ParseResult(absl::string_view line) {
  const std::vector<absl::string_view> fields = Unseal(line);
  StoredResult result;
  std::vector<double> figures;
  if (fields.size() != 5 || fields[0] != "result" ||
      !ReadCount(fields[1], result.budget) ||
      !ReadNumbers(fields[2], result.x) || !ReadNumbers(fields[3], figures) ||
      figures.size() != 2) {
    return std::nullopt;
  }
  result.estimate = figures[0];
  result.standard_error = figures[1];
  result.termination = std::string(fields[4]);
  return result;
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
