#include "stratopt/solvers/timed_budget.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <system_error>
#include <tuple>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/solvers/journal/history.h"

namespace stratopt::internal {
namespace {

using Clock = std::chrono::steady_clock;

constexpr int64_t kFirstCallsEach = 20;
// A pace is not trusted further than this many times the calls that showed it.
constexpr double kMostGrowth = 10;
// Less would not pay for the new estimate.
constexpr double kLeastGrowth = 1.2;
// The share of the time left that a stage is planned to take.
constexpr double kPlannedShare = 0.9;

double SecondsSince(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

// A journal that is resumed has a budget, which cannot be lowered.
int64_t FirstBudget(const Options& options, size_t size) {
  if (const auto history = journal::ReadHistory(options.journal.path);
      history.ok() && history->stages.back().budget > 0) {
    return history->stages.back().budget;
  }
  return std::max(kFirstCallsEach * static_cast<int64_t>(size + 1),
                  6 * options.batch) +
         options.estimate_calls.value_or(0);
}

absl::StatusOr<std::string> MakeScratchFile() {
  std::error_code ignored;
  std::string path =
      std::filesystem::temp_directory_path(ignored) / "stratopt-XXXXXX";
  const int file = mkstemp(path.data());
  if (file < 0) {
    return absl::UnavailableError(
        absl::StrCat("cannot make a temporary journal: ", std::strerror(errno),
                     "; see TMPDIR, or give a journal or a budget"));
  }
  close(file);
  return path;
}

// Makes several runs, each of which replays the last, look like one to the
// user, and times them.
class Stages {
 public:
  explicit Stages(const Options& options) : options_(options) {}

  double seconds_left() const {
    return options_.max_seconds.value_or(0) - SecondsSince(started_);
  }

  Options Begin(int64_t budget, const std::string& journal);
  // Returns the next budget, or 0 if this was the last stage.
  int64_t End(int64_t budget, Result& result);
  // Gives the observer the record of the result.
  void Finish() const {
    if (options_.observer && final_) options_.observer(*final_);
  }

  // Whether a stage got as far as the one before it.
  bool Advanced(const Result& result) const {
    return is_first_ || result.oracle_calls >= calls_;
  }

 private:
  Verdict Observe(const IterationRecord& record);

  const Options& options_;
  Clock::time_point started_ = Clock::now();
  Clock::time_point begun_;
  bool is_first_ = true;
  // Those of the stages before this one, and how long their replay took.
  int64_t calls_ = 0;
  double replay_seconds_ = 0;
  // The calls of the last record that the observer was given by then.
  int64_t shown_before_ = -1;
  int64_t shown_ = -1;
  std::optional<IterationRecord> pending_;
  std::optional<IterationRecord> final_;
  std::set<std::string> notices_;
  // What the first stage found in the user's journal.
  std::tuple<int64_t, int64_t, int64_t> resumed_;
};

Verdict Stages::Observe(const IterationRecord& record) {
  if (record.is_final) {
    pending_ = record;
  } else if (record.oracle_calls <= shown_before_) {
    replay_seconds_ = SecondsSince(begun_);
  } else {
    shown_ = record.oracle_calls;
    if (options_.observer) return options_.observer(record);
  }
  return Verdict::kContinue;
}

Options Stages::Begin(int64_t budget, const std::string& journal) {
  Options stage = options_;
  stage.budget = budget;
  stage.max_seconds = std::max(1e-9, seconds_left());
  stage.journal.path = journal;
  if (!is_first_) {
    stage.journal.check = false;
    stage.journal.retry_failed = false;
  }
  stage.observer = std::bind_front(&Stages::Observe, this);
  stage.on_notice = [this](const Notice& notice) {
    // The user chose no budget. If the last is too small, the result says so.
    if (options_.on_notice && !absl::StartsWith(notice.text, "a budget of") &&
        notices_.insert(notice.text).second) {
      options_.on_notice(notice);
    }
  };
  shown_before_ = shown_;
  replay_seconds_ = 0;
  begun_ = Clock::now();
  return stage;
}

int64_t Stages::End(int64_t budget, Result& result) {
  auto counts = std::tie(result.stored_calls, result.replayed_calls,
                         result.replayed_failures);
  const bool was_first = std::exchange(is_first_, false);
  if (was_first) resumed_ = counts;
  counts = resumed_;
  final_ = pending_;
  const auto before = static_cast<double>(calls_);
  const auto calls = static_cast<double>(calls_ = result.oracle_calls);
  if (calls <= before || (result.termination != Termination::kBudget &&
                          result.termination != Termination::kInfeasible)) {
    return 0;
  }
  // Replayed calls say nothing of the pace, so a small step measures it.
  if (was_first && result.replayed_calls > 0) {
    return std::min(kMaxBudget, budget + budget / 2);
  }
  const double pace =
      (SecondsSince(begun_) - replay_seconds_) / (calls - before);
  const double replay = replay_seconds_ * calls / std::max(1.0, before);
  const double fits = calls + (kPlannedShare * seconds_left() - replay) / pace;
  const double next = std::min({fits, kMostGrowth * calls, double{kMaxBudget}});
  return next < kLeastGrowth * static_cast<double>(budget)
             ? 0
             : static_cast<int64_t>(next);
}

}  // namespace

absl::Status RunInStages(
    Options& options, size_t size,
    absl::FunctionRef<absl::StatusOr<Result*>(const Options&)> run,
    absl::FunctionRef<Result*()> keep) {
  Stages stages(options);
  const bool is_scratch = options.journal.path.empty();
  STRATOPT_ASSIGN_OR_RETURN(
      const std::string journal,
      is_scratch ? MakeScratchFile() : options.journal.path);
  const absl::Cleanup remove = [&] {
    if (is_scratch) std::remove(journal.c_str());
  };
  Result* kept = nullptr;
  for (int64_t budget = FirstBudget(options, size); budget > 0;) {
    const absl::StatusOr<Result*> result = run(stages.Begin(budget, journal));
    // The time, or the user, may stop a stage before it has anything to add.
    const bool cut_short =
        result.ok() ? *result == nullptr || !stages.Advanced(**result)
                    : absl::IsDeadlineExceeded(result.status()) ||
                          absl::IsCancelled(result.status());
    if (cut_short && kept != nullptr) break;
    STRATOPT_RETURN_IF_ERROR(result.status());
    kept = keep();
    options.budget = budget;
    budget = stages.End(budget, *kept);
  }
  if (kept->termination == Termination::kBudget) {
    const bool cancelled = options.cancel != nullptr && *options.cancel;
    kept->termination =
        cancelled ? Termination::kCancelled : Termination::kTimeLimit;
    kept->message =
        cancelled ? "cancelled" : "too little time was left to search further";
  }
  stages.Finish();
  return absl::OkStatus();
}

}  // namespace stratopt::internal
