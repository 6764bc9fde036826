#include "stratopt/solvers/run/staged_run.h"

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
#include "stratopt/solvers/estimation/verdicts.h"
#include "stratopt/solvers/run/model_check.h"
#include "stratopt/solvers/run/run_checks.h"
#include "stratopt/solvers/samples/purpose.h"
#include "stratopt/solvers/settings/journal_settings.h"

namespace stratopt {
namespace {

// The search gives up if this many calls have failed and none has worked.
constexpr int64_t kMostFailures = 20;
// About 250 MB.
constexpr int64_t kMostHeldNumbers = int64_t{1} << 25;

// Null if the options have none.
absl::StatusOr<std::unique_ptr<Journal>> OpenJournal(
    const StagedRun::Setup& setup) {
  const Options& options = setup.options;
  if (options.journal.path.empty()) return nullptr;
  journal::Settings settings = journal::CommonSettings(
      setup.kind, setup.problem, setup.problem.start, options);
  settings.insert(settings.begin() + 1, setup.own.begin(), setup.own.end());
  for (const auto& [name, value] :
       {std::pair("revision", setup.revision),
        std::pair(journal::kBudgetSetting, options.budget)}) {
    settings.push_back(
        {.name = name, .value = absl::StrCat(value), .binding = false});
  }
  STRATOPT_ASSIGN_OR_RETURN(std::unique_ptr<Journal> journal,
                            Journal::Open(options.journal.path, settings));
  if (options.journal.check) {
    STRATOPT_RETURN_IF_ERROR(
        CheckModel(*journal, {setup.problem, setup.space.question(),
                              Purpose::kSearch, options.seed, options.cancel})
            .status());
  }
  return journal;
}

}  // namespace

absl::Status StagedRun::Check(const Options& options) {
  if (options.target || options.tolerance || options.sampler ||
      !options.warm_start.empty()) {
    return Invalid(
        "only Minimize takes a target, a tolerance, a sampler or a warm start");
  }
  return CheckOptions(options);
}

absl::Status StagedRun::Run(
    const Setup& setup, absl::FunctionRef<absl::Status(StagedRun&)> method) {
  const Options& options = setup.options;
  STRATOPT_ASSIGN_OR_RETURN(const std::unique_ptr<Journal> journal,
                            OpenJournal(setup));
  for (const bool is_new : {false, true}) {
    Inheritance inheritance;
    if (is_new) {
      STRATOPT_RETURN_IF_ERROR(
          BeginNewPath(*journal, options, setup.name, setup.revision));
    }
    if (journal) {
      STRATOPT_ASSIGN_OR_RETURN(
          inheritance, Inheritance::Read(*journal, setup.problem, options));
    }
    // Where the run has since had a larger budget, this one is long spent.
    StagedRun run(setup, journal.get(), std::move(inheritance),
                  !(is_new && journal->contents().has_later_stages()));
    const absl::Status status = method(run);
    if (run.evaluator_.left_journal()) continue;
    return run.evaluator_.status().ok() ? status : run.evaluator_.status();
  }
  return absl::InternalError("the method left a path that had no calls");
}

int64_t StagedRun::MostHeld(const Problem& problem) {
  return kMostHeldNumbers /
         (std::ssize(OutputNames(problem)) + std::ssize(problem.constraints));
}

StagedRun::StagedRun(const Setup& setup, Journal* journal,
                     Inheritance inheritance, bool may_spend)
    : setup_(setup),
      options_(setup.options),
      inheritance_(std::move(inheritance)),
      stages_(StagesOfPath(journal, options_)),
      seed_(journal != nullptr
                ? SeedOfPath(options_.seed, journal->contents().stages())
                : options_.seed),
      evaluator_(setup.problem, setup.space,
                 {.key = KeyFor(Purpose::kSearch, seed_),
                  .threads = options_.threads,
                  .sampler = Sampler::kSobol,
                  .cancel = options_.cancel,
                  .journal = journal,
                  .retry_failed = options_.journal.retry_failed,
                  .keeps_history = options_.explain}) {
  if (!may_spend) stages_[0].budget = stages_[0].spent;
  evaluator_.KeepToJournal();
  inheritance_.Recall(evaluator_);
}

uint64_t StagedRun::key() const {
  return KeyFor(Purpose::kSolverChoices, seed_);
}

void StagedRun::Search(absl::FunctionRef<int64_t(int64_t)> reserve,
                       absl::FunctionRef<void(std::vector<StoredSample>)> begin,
                       absl::FunctionRef<bool()> round) {
  evaluator_.set_deadline(After(setup_.started, options_, 0.95));
  evaluator_.set_watching(true);
  evaluator_.set_repeats(Evaluator::RepeatsFor(options_.batch));
  const auto hopeless = [&] {
    return evaluator_.calls() >= kMostFailures && !evaluator_.any_worked();
  };
  const auto budget_of = [&](const journal::Stage& stage) {
    return stage.budget -
           options_.estimate_calls.value_or(reserve(stage.budget));
  };
  for (const journal::Stage& stage : stages_) {
    const auto budget = [&] { return budget_of(stage); };
    const bool first = &stage == stages_.data();
    // One that grew too little keeps the fresh calls that it has.
    if (!first &&
        (budget() <= stage.spent || evaluator_.halted() || stopped_)) {
      continue;
    }
    evaluator_.SkipTo(stage.spent);
    evaluator_.set_budget(std::max(budget(), stage.spent));
    if (first) {
      if (!evaluator_.declared_noise_free() && inheritance_.size() < 2) {
        evaluator_.TryStart();
      }
      const bool goes_on = budget_of(stages_.back()) > stage.spent;
      if (!goes_on) {
        stored_fresh_ = inheritance_.Samples(evaluator_, /*searching=*/false,
                                             /*fresh=*/true);
      }
      begin(inheritance_.Samples(evaluator_, /*searching=*/true, goes_on));
    }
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
  evaluator_.set_deadline(After(setup_.started, options_, 1));
}

std::vector<Sample> StagedRun::Estimate(std::span<const Vector> points,
                                        int64_t calls) {
  evaluator_.BeginEstimate();
  const Scenarios shared = evaluator_.NewScenarios(Sampler::kIid);
  std::vector<Sample> samples;
  int64_t wanted = 0;
  for (const Vector& x : points) {
    const auto stored = std::ranges::find(
        stored_fresh_, x,
        [](const StoredSample& each) { return each.sample.x; });
    Sample& sample = samples.emplace_back(
        stored != stored_fresh_.end() ? stored->sample : Sample{x});
    sample.scenarios = evaluator_.common_noise()
                           ? shared
                           : evaluator_.NewScenarios(Sampler::kIid);
    wanted = std::max(wanted, calls - sample.size());
  }
  if (points.empty() || evaluator_.halted()) return samples;
  const int64_t more = std::min(
      wanted, std::min(evaluator_.remaining(), MostHeld(setup_.problem)) /
                  std::ssize(points));
  std::vector<Growth> batch;
  batch.reserve(samples.size());
  for (Sample& sample : samples) {
    batch.push_back({&sample, sample.size() + more});
  }
  if (more > 0) std::ignore = evaluator_.Grow(batch);
  return samples;
}

Result StagedRun::Describe() const {
  Result result = {evaluator_.Describe({})};
  result.iterations = rounds_;
  result.solver = setup_.name;
  result.noise = evaluator_.ReportedNoise();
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

void StagedRun::Complete(Result& result) {
  inheritance_.Credit(result);
  result.history = evaluator_.TakeHistory();
}

}  // namespace stratopt
