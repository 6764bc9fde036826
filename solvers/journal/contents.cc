#include "stratopt/solvers/journal/contents.h"

#include <algorithm>
#include <functional>
#include <string_view>

#include "absl/strings/match.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/solvers/journal/reader.h"

namespace stratopt::journal {
namespace {

uint64_t Digest(absl::string_view request) {
  return std::hash<std::string_view>()({request.data(), request.size()});
}

absl::Status CheckSameRun(const Header& stored, const Settings& wanted) {
  for (const Setting& setting : wanted) {
    std::optional<std::string> was = FindSetting(stored.settings, setting.name);
    if (!was) was = setting.implied;
    const std::string is = stored.version < 3
                               ? setting.former.value_or(setting.value)
                               : setting.value;
    if (!setting.binding || was.value_or(is) == is) continue;
    return Invalid("it is from another run: its ", setting.name, " is ",
                   Quote(was.value_or("")), ", not ", Quote(is));
  }
  return absl::OkStatus();
}

}  // namespace

struct Contents::Entry {
  uint64_t digest;
  double value;
  int64_t number;
  uint32_t stage;
  bool failed;
  bool former;
};

absl::StatusOr<Contents> Contents::Read(std::istream& file,
                                        const Settings& settings) {
  Contents contents;
  const int64_t budget = BudgetOf(settings);
  const std::string header = FormatHeader(settings);
  std::string opening(header.size(), '\0');
  opening.resize(file.rdbuf()->sgetn(opening.data(), std::ssize(opening)));
  if (opening.size() < header.size() && absl::StartsWith(header, opening)) {
    contents.header_.settings = settings;
    contents.repair_ = header.substr(opening.size());
    contents.stages_ = {{budget}};
    return contents;
  }
  file.rdbuf()->pubseekpos(0);
  STRATOPT_ASSIGN_OR_RETURN(contents.header_, ReadHeader(file));
  STRATOPT_RETURN_IF_ERROR(CheckSameRun(contents.header_, settings));
  const int64_t first = BudgetOf(contents.header_.settings);
  contents.stages_ = {{first > 0 ? first : budget}};
  std::vector<Entry> entries;
  const int64_t spent = contents.ReadRecords(file, entries);
  STRATOPT_RETURN_IF_ERROR(contents.EndStagesAt(budget, spent));
  contents.Index(std::move(entries));
  return contents;
}

int64_t Contents::ReadRecords(std::istream& file, std::vector<Entry>& entries) {
  int64_t spent = 0;
  for (std::string line; !AtEnd(file);) {
    repair_.assign(ReadLine(file, line) ? 0 : 1, '\n');
    std::optional<CallLine> call = ParseCall(line);
    if (!call) {
      const size_t stages = stages_.size();
      TakeStage(line, stages_);
      if (stages_.size() > stages && stages_.back().restart > 0) {
        spent = stages_.back().spent;
      } else if (const auto result = ParseResult(line)) {
        last_result_ = FormatResult(*result);
      }
      draws_ = draws_ || IsDraws(line);
      continue;
    }
    spent = std::max(spent, call->number + 1);
    const uint64_t digest = Digest(call->request);
    entries.push_back({digest, call->answer.value, call->number,
                       static_cast<uint32_t>(stages_.size() - 1),
                       call->failed(), call->purpose == CallPurpose::kUnknown});
    details_.erase(digest);
    if (!call->answer.failure.empty() || !call->answer.outputs.empty()) {
      details_.emplace(digest, std::move(call->answer));
    }
  }
  return spent;
}

absl::Status Contents::EndStagesAt(int64_t budget, int64_t spent) {
  const int64_t last = stages_.back().budget;
  if (budget > last) {
    repair_ += FormatStage(stages_.emplace_back(Stage{budget, spent}));
    return absl::OkStatus();
  }
  const auto end =
      std::ranges::upper_bound(stages_, budget, {}, &Stage::budget);
  if (end == stages_.begin() || std::prev(end)->budget != budget) {
    return Invalid("its budget is ", last,
                   ", which can be raised but not lowered to ", budget);
  }
  has_later_stages_ = end != stages_.end();
  stages_.erase(end, stages_.end());
  return absl::OkStatus();
}

void Contents::Index(std::vector<Entry> entries) {
  const size_t first = path_start();
  for (const Entry& entry : entries) {
    if (entry.former && entry.stage >= first) {
      former_calls_ = std::max(former_calls_, entry.number + 1);
    }
  }
  std::ranges::reverse(entries);
  std::ranges::stable_sort(entries, {}, &Entry::digest);
  entries.erase(std::ranges::unique(entries, {}, &Entry::digest).begin(),
                entries.end());
  values_.reserve(entries.size());
  for (const Entry& entry : entries) {
    values_.emplace_back(entry.digest, entry.value);
    if (entry.stage < first) continue;
    (entry.failed ? failed_ : worked_).push_back(entry.number);
  }
  std::ranges::sort(worked_);
  std::ranges::sort(failed_);
  forked_ = std::ranges::adjacent_find(worked_) != worked_.end();
}

size_t Contents::path_start() const {
  size_t first = stages_.size() - 1;
  while (first > 0 && stages_[first].restart == 0) --first;
  return first;
}

bool Contents::Conflicts(int64_t number, bool retry_failed) const {
  return has_later_stages_ || forked_ ||
         std::ranges::binary_search(worked_, number) ||
         (!retry_failed && std::ranges::binary_search(failed_, number));
}

void Contents::Restart(const Stage& stage) {
  stages_.push_back(stage);
  worked_.clear();
  failed_.clear();
  forked_ = false;
  former_calls_ = 0;
}

std::optional<Answer> Contents::Find(absl::string_view request) const {
  const uint64_t digest = Digest(request);
  const auto found = std::ranges::lower_bound(
      values_, digest, {}, &std::pair<uint64_t, double>::first);
  if (found == values_.end() || found->first != digest) return std::nullopt;
  const auto details = details_.find(digest);
  return details == details_.end() ? Answer{found->second} : details->second;
}

}  // namespace stratopt::journal
