#include "stratopt/solvers/journal/history.h"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <map>
#include <optional>
#include <system_error>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/problem.h"
#include "stratopt/solvers/journal/reader.h"

namespace stratopt::journal {
namespace {

std::vector<std::string> List(const Settings& settings, const char* name) {
  return absl::StrSplit(FindSetting(settings, name).value_or(""), ',',
                        absl::SkipEmpty());
}

StoredCall Unpack(CallLine line, Request request, size_t outputs) {
  StoredCall call = {line.number,
                     std::move(request),
                     {line.answer.value},
                     std::move(line.answer.failure)};
  call.outputs.insert(call.outputs.end(), line.answer.outputs.begin(),
                      line.answer.outputs.end());
  const bool whole = call.outputs.size() == outputs &&
                     std::ranges::all_of(call.outputs, [](double value) {
                       return std::isfinite(value);
                     });
  if (!whole && call.failure.empty()) {
    call.failure = "it gave " + FormatNumbers(call.outputs, " ");
  }
  if (!call.failure.empty()) call.outputs.assign(outputs, NAN);
  return call;
}

}  // namespace

absl::StatusOr<History> ReadHistory(std::istream& file) {
  History history;
  STRATOPT_ASSIGN_OR_RETURN(history.settings, ReadHeader(file));
  history.variables = List(history.settings, "names");
  if (history.variables.empty()) {
    history.variables =
        VariableNames({}, List(history.settings, "start").size());
  }
  history.outputs = List(history.settings, kOutputsSetting);
  if (history.outputs.empty()) history.outputs = OutputNames({});

  std::map<std::string, size_t> failed;
  for (std::string line; !AtEnd(file);) {
    ReadLine(file, line);
    std::optional<CallLine> call = ParseCall(line);
    std::optional<Request> request =
        call ? ParseRequest(call->request) : std::nullopt;
    if (!call || !request || request->x.size() != history.variables.size()) {
      if (!ParseStage(line) && !absl::StripAsciiWhitespace(line).empty()) {
        ++history.damaged_lines;
      }
      continue;
    }
    const std::string key(call->request);
    const auto retried = failed.find(key);
    const size_t place =
        retried == failed.end() ? history.calls.size() : retried->second;
    if (place == history.calls.size()) history.calls.emplace_back();
    history.calls[place] =
        Unpack(*std::move(call), *std::move(request), history.outputs.size());
    if (!history.calls[place].failure.empty()) failed[key] = place;
  }
  std::ranges::stable_sort(history.calls, {}, &StoredCall::number);
  return history;
}

absl::StatusOr<History> ReadHistory(const std::string& path) {
  if (std::error_code ignored; std::filesystem::is_directory(path, ignored)) {
    return Invalid("it is a folder; name one of the journals in it");
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) return Invalid(std::strerror(errno));
  return ReadHistory(file);
}

}  // namespace stratopt::journal
