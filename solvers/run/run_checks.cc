#include "stratopt/solvers/run/run_checks.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/strings/str_join.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/problems/point_text.h"
#include "stratopt/solvers/estimation/estimate_at.h"
#include "stratopt/solvers/estimation/verdicts.h"

namespace stratopt {

using Clock = std::chrono::steady_clock;

absl::Status CheckOptions(const Options& options) {
  STRATOPT_RETURN_IF_ERROR(CheckCount("budget", options.budget, 1, kMaxBudget));
  STRATOPT_RETURN_IF_ERROR(
      CheckCount("threads", options.threads, 1, kMaxThreads));
  STRATOPT_RETURN_IF_ERROR(CheckCount("batch", options.batch, 1, kMaxThreads));
  if (!std::isfinite(options.target.value_or(0))) {
    return Invalid("target must be finite, not ", *options.target);
  }
  if (!(options.tolerance.value_or(1) > 0)) {
    return Invalid("tolerance must be positive, not ", *options.tolerance);
  }
  STRATOPT_RETURN_IF_ERROR(CheckConfidence(options.confidence));
  if (!(options.max_seconds.value_or(1) > 0)) {
    return Invalid("max_seconds must be positive, not ", *options.max_seconds);
  }
  return CheckCount("estimate_calls", options.estimate_calls.value_or(0), 0,
                    options.budget);
}

std::optional<Clock::time_point> After(Clock::time_point start,
                                       const Options& options, double share) {
  if (!options.max_seconds) return std::nullopt;
  return start + std::chrono::duration_cast<Clock::duration>(
                     std::chrono::duration<double>(
                         std::min(*options.max_seconds * share, 1e9)));
}

void Notify(const Options& options, std::string text, bool is_warning) {
  if (options.on_notice) options.on_notice({std::move(text), is_warning});
}

absl::Status MoveStartInside(const Problem& problem, const Options& options,
                             Clock::time_point started, SearchSpace& space) {
  const auto out_of_time = [&] {
    return std::chrono::duration<double>(Clock::now() - started).count() >
           options.max_seconds.value_or(HUGE_VAL);
  };
  const absl::Status status = space.MoveStartInside([&] {
    return (options.cancel != nullptr && *options.cancel) || out_of_time();
  });
  if (absl::IsCancelled(status) && out_of_time()) {
    return absl::DeadlineExceededError(
        "the time ran out before a start was found that meets the constraints");
  }
  if (status.ok() && space.start_was_outside()) {
    Notify(options,
           "the start was moved to " +
               absl::StrJoin(
                   FormatValues(problem, space.ToProblem(space.start())), ",") +
               ", to meet the constraints and integers");
  }
  return status;
}

}  // namespace stratopt
