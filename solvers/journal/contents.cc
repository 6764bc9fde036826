#include "stratopt/solvers/journal/contents.h"

#include <algorithm>
#include <functional>
#include <string_view>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/solvers/journal/reader.h"

namespace stratopt::journal {
namespace {

using Entry = std::pair<uint64_t, double>;

uint64_t Digest(absl::string_view request) {
  return std::hash<std::string_view>()({request.data(), request.size()});
}

// 0 if there is none.
int64_t BudgetOf(const Settings& settings) {
  int64_t budget = 0;
  return absl::SimpleAtoi(FindSetting(settings, kBudgetSetting).value_or(""),
                          &budget)
             ? budget
             : 0;
}

absl::Status CheckSameRun(Settings stored, Settings wanted) {
  if (Version(stored) != Version(wanted)) {
    return Invalid("it is from another run: that one had ",
                   Version(stored) == "1" ? "no " : "",
                   "further outputs, constraints, integers or log scales");
  }
  for (Settings* settings : {&stored, &wanted}) {
    settings->insert(settings->end(),
                     {{kBatchSetting, "1"}, {kWarmStartSetting, "none"}});
  }
  for (const auto& setting : wanted) {
    const std::string& name = setting.first;
    const std::optional<std::string> was = FindSetting(stored, name);
    const std::string is = FindSetting(wanted, name).value_or("");
    // Settings that only one release knows cannot be compared.
    if (name == kBudgetSetting || was.value_or(is) == is) continue;
    return Invalid("it is from another run: its ", name, " is ",
                   Quote(was.value_or("")), ", not ", Quote(is));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Contents> Contents::Read(std::istream& file,
                                        const Settings& settings) {
  Contents contents;
  const int64_t budget = BudgetOf(settings);
  const std::string header = FormatHeader(settings);
  std::string opening(header.size(), '\0');
  opening.resize(file.rdbuf()->sgetn(opening.data(), std::ssize(opening)));
  if (opening.size() < header.size() && absl::StartsWith(header, opening)) {
    contents.repair_ = header.substr(opening.size());
    contents.stages_ = {{budget}};
    return contents;
  }
  file.rdbuf()->pubseekpos(0);
  STRATOPT_ASSIGN_OR_RETURN(const Settings stored, ReadHeader(file));
  STRATOPT_RETURN_IF_ERROR(CheckSameRun(stored, settings));
  for (const auto& setting : settings) {
    if (!FindSetting(stored, setting.first)) {
      contents.lacking_.insert(setting.first);
    }
  }
  contents.stages_ = {{BudgetOf(stored) > 0 ? BudgetOf(stored) : budget}};
  const int64_t spent = contents.ReadRecords(file);
  STRATOPT_RETURN_IF_ERROR(contents.EndStagesAt(budget, spent));
  return contents;
}

int64_t Contents::ReadRecords(std::istream& file) {
  int64_t spent = 0;
  for (std::string line; !AtEnd(file);) {
    repair_.assign(ReadLine(file, line) ? 0 : 1, '\n');
    std::optional<CallLine> call = ParseCall(line);
    if (!call) {
      const std::optional<Stage> stage = ParseStage(line);
      if (stage && stage->budget > stages_.back().budget) {
        stages_.push_back(*stage);
      }
      continue;
    }
    spent = std::max(spent, call->number + 1);
    const uint64_t digest = Digest(call->request);
    values_.emplace_back(digest, call->answer.value);
    details_.erase(digest);
    if (!call->answer.failure.empty() || !call->answer.outputs.empty()) {
      details_.emplace(digest, std::move(call->answer));
    }
  }
  std::ranges::reverse(values_);
  std::ranges::stable_sort(values_, {}, &Entry::first);
  values_.erase(std::ranges::unique(values_, {}, &Entry::first).begin(),
                values_.end());
  return spent;
}

absl::Status Contents::EndStagesAt(int64_t budget, int64_t spent) {
  const int64_t last = stages_.back().budget;
  if (budget > last) {
    repair_ += FormatStage(stages_.emplace_back(Stage{budget, spent}));
    return absl::OkStatus();
  }
  const auto found = std::ranges::find(stages_, budget, &Stage::budget);
  if (found == stages_.end()) {
    return Invalid("its budget is ", last,
                   ", which can be raised but not lowered to ", budget);
  }
  stages_.erase(found + 1, stages_.end());
  return absl::OkStatus();
}

std::optional<Answer> Contents::Find(absl::string_view request) const {
  const uint64_t digest = Digest(request);
  const auto found =
      std::ranges::lower_bound(values_, digest, {}, &Entry::first);
  if (found == values_.end() || found->first != digest) return std::nullopt;
  const auto details = details_.find(digest);
  return details == details_.end() ? Answer{found->second} : details->second;
}

}  // namespace stratopt::journal
