#include "stratopt/solvers/journal/history.h"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <optional>
#include <ranges>
#include <string_view>
#include <system_error>
#include <unordered_map>
#include <utility>

#include "absl/strings/ascii.h"
#include "stratopt/base/name_list.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/problem.h"
#include "stratopt/solvers/journal/reader.h"

namespace stratopt::journal {
namespace {

std::vector<std::string> List(const Settings& settings, const char* name) {
  return SplitNames(FindSetting(settings, name).value_or(""));
}

StoredCall Unpack(CallLine line, Request request, size_t outputs) {
  const bool failed = line.failed();
  StoredCall call = {line.number,
                     std::move(request),
                     {line.answer.value},
                     std::move(line.answer.failure),
                     line.purpose};
  call.outputs.insert(call.outputs.end(), line.answer.outputs.begin(),
                      line.answer.outputs.end());
  if ((failed || call.outputs.size() != outputs) && call.failure.empty()) {
    call.failure = "it gave " + FormatNumbers(call.outputs, " ");
  }
  if (!call.failure.empty()) call.outputs.assign(outputs, NAN);
  return call;
}

// Puts calls in order as they are read. A solver's path uses each number once,
// so a number that comes again begins another path, unless its call had failed.
class Paths {
 public:
  explicit Paths(std::vector<StoredCall>& calls) : calls_(calls) {}

  // Returns whether the call is a new one.
  bool Add(absl::string_view request, StoredCall call) {
    const auto [same, is_new] = places_.try_emplace(
        std::hash<std::string_view>()({request.data(), request.size()}),
        calls_.size());
    if (!is_new) {
      StoredCall& before = calls_[same->second];
      before.outputs = std::move(call.outputs);
      before.failure = std::move(call.failure);
      return false;
    }
    if (const auto taken = numbers_.find(call.number);
        taken != numbers_.end()) {
      StoredCall& before = calls_[taken->second];
      before.replaced = !before.failure.empty();
      if (!before.replaced) EndPath();
    }
    numbers_[call.number] = calls_.size();
    calls_.push_back(std::move(call));
    return true;
  }

  void EndPath() {
    ends_.push_back(std::ssize(calls_));
    numbers_ = {};
  }

  void Sort() {
    EndPath();
    for (size_t i = 1; i < ends_.size(); ++i) {
      const auto path = std::ranges::subrange(calls_.begin() + ends_[i - 1],
                                              calls_.begin() + ends_[i]);
      // Mostly they are, and sorting would take room for them all.
      if (std::ranges::is_sorted(path, {}, &StoredCall::number)) continue;
      std::ranges::stable_sort(path, {}, &StoredCall::number);
    }
    for (size_t i = 1; i < calls_.size(); ++i) {
      calls_[i].number = std::max(calls_[i].number, calls_[i - 1].number + 1);
    }
  }

 private:
  std::vector<StoredCall>& calls_;
  // Places in `calls_`: of all by their requests' digests, and of the latest
  // path's by number.
  std::unordered_map<uint64_t, size_t> places_;
  std::unordered_map<int64_t, size_t> numbers_;
  std::vector<std::ptrdiff_t> ends_ = {0};
};

}  // namespace

absl::StatusOr<History> ReadHistory(std::istream& file) {
  STRATOPT_ASSIGN_OR_RETURN(Header header, ReadHeader(file));
  History history = {std::move(header.settings)};
  history.variables = List(history.settings, "names");
  if (history.variables.empty()) {
    history.variables =
        VariableNames({}, List(history.settings, "start").size());
  }
  history.choices =
      ParseChoices(FindSetting(history.settings, kChoicesSetting).value_or(""));
  history.choices.resize(history.variables.size());
  history.outputs = List(history.settings, "outputs");
  if (history.outputs.empty()) history.outputs = OutputNames({});
  history.stages = {{BudgetOf(history.settings)}};
  Paths paths(history.calls);
  for (std::string line; !AtEnd(file);) {
    ReadLine(file, line);
    const size_t stage = history.stages.size() - 1;
    std::optional<CallLine> call = ParseCall(line);
    std::optional<Request> request =
        call ? ParseRequest(call->request) : std::nullopt;
    if (call && request && request->x.size() == history.variables.size()) {
      const absl::string_view key = call->request;
      StoredCall stored =
          Unpack(*std::move(call), *std::move(request), history.outputs.size());
      stored.stage = stage;
      if (paths.Add(key, std::move(stored))) history.results.erase(stage);
    } else if (TakeStage(line, history.stages)) {
      if (history.stages.back().restart > 0) paths.EndPath();
    } else if (std::optional<StoredResult> result = ParseResult(line)) {
      history.results[stage] = *std::move(result);
    } else if (!absl::StripAsciiWhitespace(line).empty() && !IsDraws(line)) {
      ++history.damaged_lines;
    }
  }
  paths.Sort();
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
