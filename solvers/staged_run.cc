#include "stratopt/solvers/staged_run.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/solvers/core/purpose.h"
#include "stratopt/solvers/core/verdicts.h"
#include "stratopt/solvers/journal/settings.h"
#include "stratopt/solvers/run_checks.h"

namespace stratopt {
namespace {

// The search gives up if this many calls have failed and none has worked.
constexpr int64_t kMostFailures = 20;

}  // namespace

absl::Status StagedRun::Check(const Options& options) {
  if (options.target || options.tolerance || options.sampler ||
      !options.warm_start.empty()) {
    return Invalid(
        "only Minimize takes a target, a tolerance, a sampler or a warm start");
  }
  return CheckOptions(options);
}

absl::StatusOr<std::unique_ptr<StagedRun>> StagedRun::Open(
    RunKind kind, const Problem& problem, const SearchSpace& space,
    const Options& options, const journal::Settings& own) {
  std::unique_ptr<Journal> journal;
  if (!options.journal.path.empty()) {
    journal::Settings settings =
        journal::CommonSettings(kind, problem, problem.start, options);
    settings.insert(settings.begin() + 1, own.begin(), own.end());
    settings.push_back({.name = journal::kBudgetSetting,
                        .value = absl::StrCat(options.budget),
                        .binding = false});
    STRATOPT_ASSIGN_OR_RETURN(journal,
                              Journal::Open(options.journal.path, settings));
  }
  return std::make_unique<StagedRun>(problem, space, options,
                                     std::move(journal));
}

StagedRun::StagedRun(const Problem& problem, const SearchSpace& space,
                     const Options& options, std::unique_ptr<Journal> journal)
    : options_(options),
      journal_(std::move(journal)),
      evaluator_(problem, space,
                 {.key = KeyFor(Purpose::kSearch, options.seed),
                  .threads = options.threads,
                  .sampler = Sampler::kSobol,
                  .cancel = options.cancel,
                  .journal = journal_.get(),
                  .retry_failed = options.journal.retry_failed,
                  .keeps_history = options.explain}) {
  if (!options.journal.retry_failed) evaluator_.KeepToJournal();
}

void StagedRun::Search(absl::FunctionRef<int64_t(int64_t)> reserve,
                       absl::FunctionRef<bool()> round) {
  const std::vector<journal::Stage> stages =
      journal_ ? journal_->contents().stages()
               : std::vector<journal::Stage>{{options_.budget}};
  evaluator_.set_deadline(After(started_, options_, 0.95));
  evaluator_.set_watching(true);
  const auto hopeless = [&] {
    return evaluator_.calls() >= kMostFailures &&
           evaluator_.failed_calls() == evaluator_.calls();
  };
  for (const journal::Stage& stage : stages) {
    const auto budget = [&] {
      return stage.budget -
             options_.estimate_calls.value_or(reserve(stage.budget));
    };
    const bool first = &stage == stages.data();
    // One that grew too little keeps the fresh calls that it has.
    if (!first &&
        (budget() <= stage.spent || evaluator_.halted() || stopped_)) {
      continue;
    }
    evaluator_.SkipTo(stage.spent);
    evaluator_.set_budget(budget());
    if (first && !evaluator_.declared_noise_free()) evaluator_.TryStart();
    while (!stopped_ && !hopeless() && round()) {
      ++rounds_;
      // What to leave depends on the noise that has been found.
      evaluator_.set_budget(std::max(budget(), evaluator_.calls()));
      stopped_ = options_.observer &&
                 options_.observer({.iteration = rounds_,
                                    .oracle_calls = evaluator_.calls(),
                                    .estimate = NAN,
                                    .standard_error = NAN,
                                    .radius = NAN}) == Verdict::kStop;
    }
    last_budget_ = stage.budget;
  }
  timed_out_ = evaluator_.out_of_time();
  evaluator_.set_watching(false);
  evaluator_.set_budget(last_budget_);
  evaluator_.set_deadline(After(started_, options_, 1));
}

std::vector<Sample> StagedRun::Estimate(std::span<const Vector> points,
                                        int64_t calls) {
  evaluator_.BeginEstimate();
  const Scenarios shared = evaluator_.NewScenarios(Sampler::kIid);
  std::vector<Sample> samples;
  for (const Vector& x : points) {
    samples.push_back({x, evaluator_.common_noise()
                              ? shared
                              : evaluator_.NewScenarios(Sampler::kIid)});
  }
  if (!points.empty() && !evaluator_.halted()) {
    std::ignore = evaluator_.Grow(
        samples, std::min(calls, evaluator_.remaining() / std::ssize(points)));
  }
  return samples;
}

Result StagedRun::Describe() const {
  Result result = {evaluator_.Describe({})};
  result.iterations = rounds_;
  result.noise = evaluator_.noise();
  result.outage = evaluator_.outage() > 0;
  std::tie(result.termination, result.message) =
      evaluator_.cancelled() ? std::pair(Termination::kCancelled, "cancelled")
      : timed_out_ ? std::pair(Termination::kTimeLimit, "the time ran out")
      : result.outage
          ? std::pair(Termination::kFailures, "the simulator seems to be down")
      : stopped_
          ? std::pair(Termination::kStopped, "the observer asked to stop")
          : std::pair(Termination::kBudget, "the budget is spent");
  return result;
}

Result StagedRun::Describe(const Sample& fresh) const {
  Result result = Describe();
  result.x = evaluator_.space().ToProblem(fresh.x);
  MeasurePoint(evaluator_.space(), evaluator_, fresh, {}, options_.confidence,
               result);
  return result;
}

absl::Status StagedRun::status() const {
  if (evaluator_.left_journal()) {
    return absl::FailedPreconditionError(
        "the journal's calls are not those that this run would make, as after "
        "a retry that worked; no call was made. Run it as before, or start "
        "another journal");
  }
  return evaluator_.journal_status();
}

}  // namespace stratopt
