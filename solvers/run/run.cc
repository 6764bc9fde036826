#include "stratopt/solvers/run/run.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>

#include "absl/strings/str_join.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/problems/point_text.h"
#include "stratopt/solvers/estimation/estimate_at.h"
#include "stratopt/solvers/estimation/verdicts.h"
#include "stratopt/solvers/run/run_journal.h"
#include "stratopt/solvers/run/solve_journal.h"
#include "stratopt/solvers/samples/purpose.h"

namespace stratopt {
namespace {

using Clock = std::chrono::steady_clock;

// A search in rounds gives up if this many calls have failed and none has
// worked.
constexpr int64_t kMostFailures = 20;
// The search stops at this share of the time, to leave some for the estimate.
constexpr double kSearchTime = 0.95;

// The time at which this share of `max_seconds` has passed, if it is set.
Deadline After(const RunSetup& setup, double share) {
  if (!setup.options.max_seconds) return std::nullopt;
  return setup.started + std::chrono::duration_cast<Clock::duration>(
                             std::chrono::duration<double>(std::min(
                                 *setup.options.max_seconds * share, 1e9)));
}

// Moves a start that breaks a constraint on variables, and says so.
absl::Status MoveStartInside(RunSetup& setup) {
  const Options& options = setup.options;
  SearchSpace& space = setup.space;
  const auto out_of_time = [&] {
    return options.max_seconds && Clock::now() > After(setup, 1);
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
                   FormatValues(setup.problem, space.ToProblem(space.start())),
                   ",") +
               ", to meet the constraints and integers");
  }
  return status;
}

// It is an error if a call has the wrong size, or if there are some but none
// can be used.
absl::Status CheckWarmStart(const RunSetup& setup) {
  const std::vector<EarlierCall>& calls = setup.options.warm_start;
  const internal::Goal goal(setup.problem, setup.space);
  const size_t outputs = goal.output_names().size();
  bool usable = calls.empty();
  for (const EarlierCall& call : calls) {
    if (call.x.size() != setup.space.problem_dimension() ||
        call.outputs.size() != outputs) {
      return Invalid("call ", &call - calls.data() + 1, " has ", call.x.size(),
                     " variables and ", call.outputs.size(),
                     " outputs, but the problem has ",
                     setup.space.problem_dimension(), " and ", outputs);
    }
    if (const auto x = setup.space.FromProblem(call.x); x && !usable) {
      Sample sample = {*x};
      goal.Add(call.outputs, sample);
      usable = sample.mostly_worked();
    }
  }
  if (usable) return absl::OkStatus();
  return Invalid("each of its ", calls.size(),
                 " calls failed or lies outside the bounds");
}

Purpose PurposeOf(const RunSetup& setup) {
  return setup.kind == RunKind::kEvaluate ? Purpose::kEvaluate
                                          : Purpose::kSearch;
}

// That of a run's first path. The scenarios of a warm start must not come again
// as fresh ones.
uint64_t FirstSeed(const Options& options) {
  return options.seed + Fingerprint(options.warm_start);
}

internal::Task<Ending> InRounds(Search& search,
                                absl::FunctionRef<internal::Task<bool>()> round,
                                absl::FunctionRef<bool()> settled) {
  while (!search.halted() &&
         search.Interruption().termination == Termination::kBudget &&
         (search.calls() < kMostFailures || search.noise().any_worked())) {
    const bool called = co_await round();
    if (settled() || !(called || search.Continue(1))) break;
  }
  Ending ending = search.Interruption();
  if (ending.termination == Termination::kBudget) {
    ending.message = "the budget is spent";
  }
  co_return ending;
}

}  // namespace

void Notify(const Options& options, std::string text, bool is_warning) {
  if (options.on_notice) options.on_notice({std::move(text), is_warning});
}

// Intervals for the result and the start take four calls each. One for a tail
// needs some calls in that, and one for a ratio or a deviation some dozens.
int64_t LeastFreshCalls(const internal::Question& question) {
  return question.Composites().size() > (question.misfit() != nullptr ? 1 : 0)
             ? std::llround(std::clamp(9 / question.RarestTail(), 40.0, 1e9))
             : 8;
}

int64_t MostHeldCalls(const Problem& problem) {
  // About 250 MB.
  constexpr int64_t kMostNumbers = int64_t{1} << 25;
  return kMostNumbers /
         (std::ssize(OutputNames(problem)) + std::ssize(problem.constraints));
}

absl::Status Run::Execute(RunSetup setup,
                          absl::FunctionRef<absl::Status(Run&)> method) {
  const Options& options = setup.options;
  STRATOPT_RETURN_IF_ERROR(CheckOptions(options));
  if (setup.kind == RunKind::kSolve || setup.kind == RunKind::kFrontier) {
    STRATOPT_RETURN_IF_ERROR(MoveStartInside(setup));
  }
  STRATOPT_RETURN_IF_ERROR(In("the warm start", CheckWarmStart(setup)));
  STRATOPT_ASSIGN_OR_RETURN(const std::unique_ptr<Journal> journal,
                            OpenJournal(setup));
  int64_t checks = 0;
  if (journal && options.journal.check) {
    STRATOPT_ASSIGN_OR_RETURN(
        checks, CheckModel(*journal, {setup.problem, setup.space.question(),
                                      PurposeOf(setup), FirstSeed(options),
                                      options.cancel}));
  }
  for (const bool is_new : {false, true}) {
    if (is_new) STRATOPT_RETURN_IF_ERROR(BeginNewPath(setup, *journal));
    Inheritance inheritance;
    if (journal) {
      STRATOPT_ASSIGN_OR_RETURN(
          inheritance, Inheritance::Read(*journal, setup.problem, options));
    }
    Run run(setup, journal.get(), std::move(inheritance), is_new);
    run.checks_ = checks;
    const absl::Status status = method(run);
    if (run.evaluator_.left_journal()) continue;
    return run.evaluator_.status().ok() ? status : run.evaluator_.status();
  }
  return absl::InternalError("the method left a path that had no calls");
}

Run::Run(const RunSetup& setup, Journal* journal, Inheritance inheritance,
         bool is_new)
    : setup_(setup),
      journal_(journal),
      inheritance_(std::move(inheritance)),
      is_new_(is_new),
      seed_(journal != nullptr
                ? SeedOfPath(FirstSeed(options()), journal->contents().stages())
                : FirstSeed(options())),
      space_(setup.space),
      evaluator_(setup.problem, space_,
                 {.key = KeyFor(PurposeOf(setup), seed_),
                  .threads = options().threads,
                  .sampler = setup.sampler,
                  .cancel = options().cancel,
                  .journal = journal,
                  .retry_failed = options().journal.retry_failed}),
      earlier_{internal::Archive(evaluator_.goal(), /*bounded=*/false)},
      search_(evaluator_, options(), earlier_, Plan()) {
  if (setup.inherits) evaluator_.KeepToJournal();
  inheritance_.Recall(evaluator_);
  GatherEarlierCalls();
}

SearchPlan Run::Plan() const {
  SearchPlan plan = setup_.plan;
  plan.key = KeyFor(Purpose::kSolverChoices, seed_);
  plan.stages = {{options().budget}};
  if (journal_ != nullptr && setup_.kind != RunKind::kEvaluate) {
    const journal::Contents& contents = journal_->contents();
    plan.stages.clear();
    for (const journal::Stage& stage :
         std::span(contents.stages()).subspan(contents.path_start())) {
      plan.stages.push_back({stage.budget, stage.spent});
    }
  }
  if (!may_spend()) plan.stages[0].budget = plan.stages[0].spent;
  return plan;
}

void Run::GatherEarlierCalls() {
  using internal::Archive;
  for (const EarlierCall& call : options().warm_start) {
    if (const std::optional<Vector> x = space_.FromProblem(call.x);
        x && !space_.question().Lacks(call.outputs)) {
      earlier_.archive.Add(
          *x, call.seed == 0 ? Archive::kNoScenario : call.seed, call.outputs);
    }
  }
  inheritance_.AddTo(earlier_.archive, /*fresh=*/false);
  // Where a selection cannot go on, its fresh calls must not sway its choice.
  Archive fresh(evaluator_.goal(), /*bounded=*/false);
  const bool goes_on = setup_.kind == RunKind::kSolve || search_.HasRoom();
  inheritance_.AddTo(goes_on ? earlier_.archive : fresh, /*fresh=*/true);
  stored_fresh_ = fresh.PairedSamples();
  if (!inheritance_.chosen().empty() && earlier_.archive.any_worked()) {
    earlier_.result = space_.FromProblem(inheritance_.chosen());
  }
}

absl::StatusOr<Ending> Run::Seek(
    absl::FunctionRef<absl::StatusOr<Ending>()> body) {
  // The papers' solvers keep to their published paths, so they repeat only
  // calls that look wrong. The first release did not even look for an outage.
  const bool as_released = !setup_.inherits && journal_ != nullptr;
  evaluator_.set_watching(
      !(as_released && IsOfFirstRelease(journal_->contents().header())));
  evaluator_.set_repeats(
      setup_.inherits
          ? Evaluator::RepeatsFor(search_.batch())
          : RepeatPolicy{.ties = setup_.problem.noise == Noise::kDetect &&
                                 !(as_released && journal_->before_repeats())});
  evaluator_.set_deadline(After(setup_, kSearchTime));
  evaluator_.set_when_short([&](int64_t calls) { search_.Continue(calls); });
  absl::StatusOr<Ending> ending = body();
  evaluator_.set_watching(false);
  while (evaluator_.busy()) evaluator_.Next();
  evaluator_.set_when_short(nullptr);
  evaluator_.set_budget(search_.budget());
  evaluator_.set_deadline(After(setup_, 1));
  return ending;
}

Ending Run::SeekInRounds(absl::FunctionRef<void()> begin,
                         absl::FunctionRef<internal::Task<bool>()> round,
                         absl::FunctionRef<bool()> settled) {
  return *Seek([&] {
    if (!evaluator_.noise().declared_absent() && inheritance_.size() < 2) {
      evaluator_.TryStart();
    }
    begin();
    return search_.Conduct(InRounds(search_, round, settled));
  });
}

std::vector<Sample> Run::FreshSamples(std::span<const Vector> points,
                                      Sampler sampler) {
  evaluator_.BeginEstimate();
  const Scenarios shared = evaluator_.NewScenarios(sampler);
  std::vector<Sample> samples;
  for (const Vector& x : points) {
    const auto stored = std::ranges::find(stored_fresh_, x, &Sample::x);
    samples.push_back(stored != stored_fresh_.end() ? *stored : Sample{x});
    samples.back().scenarios = evaluator_.noise().common() || points.size() == 1
                                   ? shared
                                   : evaluator_.NewScenarios(sampler);
  }
  return samples;
}

int64_t Run::FreshCallsAfterEarlyEnd() const {
  return options().estimate_calls.value_or(
      std::min(search_.reserve(),
               std::max<int64_t>({50, search_.least_reserve(),
                                  DefaultEstimateCalls(search_.calls())})));
}

void Run::Estimate(std::span<Sample> samples, int64_t size) {
  if (!evaluator_.halted()) {
    GrowInStages(evaluator_, samples, size, evaluator_.remaining());
  }
}

Result Run::Describe(const Ending& ending, const Sample* fresh) const {
  Result result = {evaluator_.Describe({})};
  result.iterations = search_.iterations();
  result.noise = evaluator_.noise().ReportedKind();
  result.outage = evaluator_.outage() > 0;
  result.termination = ending.termination;
  result.message = ending.message;
  if (evaluator_.cancelled()) {
    result.termination = Termination::kCancelled;
    result.message = "cancelled";
  }
  if (fresh == nullptr) return result;
  result.x = space_.ToProblem(fresh->x);
  MeasurePoint(evaluator_, *fresh, {}, options().confidence, result);
  return result;
}

void Run::Complete(Result& result) const {
  result.solver = setup_.name;
  inheritance_.Credit(result);
  if (options().explain) result.history = evaluator_.History();
}

}  // namespace stratopt
