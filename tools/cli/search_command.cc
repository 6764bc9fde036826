#include "stratopt/tools/cli/search_command.h"

#include <algorithm>
#include <cmath>
#include <iostream>
#include <optional>
#include <set>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/readers/earlier_calls.h"
#include "stratopt/tools/cli/console.h"
#include "stratopt/tools/cli/output.h"

namespace stratopt {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

}  // namespace

void SearchCommand::AddFlags() {
  problem_.AddTo(flags(), /*for_search=*/true);
  run_.AddTo(flags(), kind_);
  outputs_.AddTo(flags(), /*with_trace=*/kind_ == RunKind::kSolve);
}

absl::Status SearchCommand::Begin(std::set<std::string>& given) {
  // The library's clock starts a moment later, and has to run out first.
  constexpr double kGraceSeconds = 0.1;
  STRATOPT_RETURN_IF_ERROR(CheckRequest(run_, /*as_flags=*/true));
  STRATOPT_RETURN_IF_ERROR(problem_.ReadNomad(given, run_));
  std::optional<double>& max_seconds = run_.options.max_seconds;
  if (!given.contains("max-seconds")) max_seconds = problem_.nomad_seconds();
  if (max_seconds) {
    problem_.set_deadline(
        started_ + std::chrono::duration_cast<Clock::duration>(
                       Seconds(std::min(*max_seconds, 1e9) + kGraceSeconds)));
  }
  return absl::OkStatus();
}

absl::Status SearchCommand::Prepare(const std::set<std::string>& given,
                                    const TestProblem& test) {
  Options& options = run_.options;
  const double seconds = options.max_seconds.value_or(HUGE_VAL);
  if (options.max_seconds) {
    options.max_seconds = std::max(
        1e-9, *options.max_seconds - Seconds(Clock::now() - started_).count());
  }
  if (given.contains("warm-start")) {
    STRATOPT_RETURN_IF_ERROR(
        AddWarmStart(run_.warm_start, "--warm-start", Quote(run_.warm_start),
                     test.problem, problem_.table_options(run_), options));
  }
  options.budget = test.budget;
  options.observer = [this, seconds,
                      budget = test.budget](const IterationRecord& record) {
    outputs_.Observe(record,
                     budget > 0
                         ? static_cast<double>(record.oracle_calls) /
                               static_cast<double>(budget)
                         : Seconds(Clock::now() - started_).count() / seconds);
    return Verdict::kContinue;
  };
  return outputs_.Prepare(given, flags(), test);
}

absl::Status SearchCommand::Present(const Result& result,
                                    absl::FunctionRef<std::string(Format)> text,
                                    absl::FunctionRef<std::string()> html) {
  ClearProgress();
  // Its calls were not the simulator's answers.
  if (absl::IsInvalidArgument(AbortReason())) return AbortReason();
  NoteCalls(result);
  std::cout << text(run_.format) << std::flush;
  STRATOPT_RETURN_IF_ERROR(outputs_.Finish(html));
  if (!result.outage) return absl::OkStatus();
  return absl::UnavailableError(absl::StrCat(
      "the run stopped early, since the simulator seems to be down: a call "
      "that had worked now fails. ",
      run_.options.journal.path.empty()
          ? "With --journal, such a run can be resumed"
          : "Once it is back, run this again with --retry-failed"));
}

}  // namespace stratopt
