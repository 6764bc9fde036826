#include "stratopt/solvers/run/run_path.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/solvers/estimation/calibration.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/explanation/explanation.h"
#include "stratopt/solvers/run/assessment.h"
#include "stratopt/solvers/run/find_start.h"
#include "stratopt/solvers/run/first_release.h"
#include "stratopt/solvers/run/inheritance.h"
#include "stratopt/solvers/run/run_checks.h"
#include "stratopt/solvers/samples/purpose.h"

namespace stratopt {
namespace {

int64_t FewestCalls(const SearchSpace& space) {
  return std::min<int64_t>(space.dimension() + 2, 11);
}

absl::StatusOr<Ending> RunFromStart(const SolverDefinition& solver,
                                    SearchSpace& space, Search& search) {
  const double start_value = FindStart(space, search);
  if (std::isnan(start_value)) {
    return In("at the start", search.evaluator().NoResult());
  }
  return search.Begin(start_value) ? solver.run(search) : search.Interruption();
}

absl::StatusOr<Ending> RunSearch(const SolverDefinition& solver,
                                 SearchSpace& space, Search& search) {
  if (space.dimension() == 0) {
    return Ending{Termination::kConverged,
                  "every variable is fixed by its bounds"};
  }
  if (!search.evaluator().Affords(FewestCalls(space))) {
    return Ending{Termination::kBudget,
                  "the budget is too small for one step; this is the start"};
  }
  STRATOPT_ASSIGN_OR_RETURN(Ending ending, RunFromStart(solver, space, search));
  // A solver that stopped on samples sized for a smaller budget starts again
  // from its result. `auto` stops only when more calls would not help.
  while (!solver.guarded && search.Continue(FewestCalls(space))) {
    const Vector start = space.start();
    space.MoveStart(search.latest().x);
    ending = RunFromStart(solver, space, search).value_or(ending);
    space.MoveStart(start);
  }
  return ending;
}

// A search that ends early does not deserve the whole reserve.
int64_t CountFreshCalls(const Options& options, const Search& search,
                        int64_t search_calls, Termination termination) {
  if (search_calls == 0) return std::max<int64_t>(search.reserve(), 1);
  // A search that took itself to be free of noise may have spent some of it.
  const int64_t reserve =
      std::clamp<int64_t>(search.budget() - search_calls, 0, search.reserve());
  if (search.confirmation() && !search.noise_free()) {
    return search.confirmation()->size();
  }
  if (options.estimate_calls) return reserve;
  if (search.noise_free()) return search.CallsForOutputs();
  if (termination == Termination::kBudget) return reserve;
  return std::min(reserve,
                  std::max<int64_t>({50, search.least_reserve(),
                                     DefaultEstimateCalls(search_calls)}));
}

// With fewer, a new search would more likely lose the stored calls' answer than
// improve on it.
int64_t CallsToGoOn(const SearchSpace& space, const Inheritance& inheritance) {
  return std::max<int64_t>(std::min<int64_t>(2 * space.dimension() + 10, 110),
                           inheritance.size() / 20);
}

// Intervals for the result and the start take four calls each. The papers'
// solvers keep their recorded paths, and so do older journals.
int64_t LeastReserve(const RunSetup& run) {
  if (!run.solver.guarded) return 2;
  const internal::Question& question = run.space.question();
  // An interval needs some calls in the tail, and some dozens for a ratio or a
  // deviation.
  if (question.Composites().size() > (question.misfit() != nullptr ? 1 : 0)) {
    return std::llround(std::clamp(9 / question.RarestTail(), 40.0, 1e9));
  }
  return run.journal && run.journal->contents().header().version < 3 ? 4 : 8;
}

uint64_t Seed(const RunSetup& run) {
  const uint64_t seed = FirstSeed(run.options);
  return run.journal ? SeedOfPath(seed, run.journal->contents().stages())
                     : seed;
}

// The papers' solvers keep to their published paths, so they repeat only calls
// that look wrong.
RepeatPolicy RepeatsOf(const RunSetup& run, const Search& search) {
  if (run.solver.handles_plans) return Evaluator::RepeatsFor(search.batch());
  return {.ties = run.problem.noise == Noise::kDetect &&
                  !(run.journal && run.journal->before_repeats())};
}

class Path {
 public:
  Path(const RunSetup& run, const Inheritance& inheritance, SearchPlan plan)
      : run_(run),
        options_(run.options),
        inheritance_(inheritance),
        space_(run.space),
        evaluator_(
            run.problem, space_,
            {.key = KeyFor(Purpose::kSearch, Seed(run)),
             .threads = options_.threads,
             .sampler = options_.sampler.value_or(run.solver.default_sampler),
             .cancel = options_.cancel,
             .journal = run.journal,
             .retry_failed = options_.journal.retry_failed,
             .keeps_history = options_.explain}),
        search_(space_, evaluator_, options_, std::move(plan)) {}

  absl::StatusOr<Result> Run(bool is_new);
  bool left_journal() const { return evaluator_.left_journal(); }

 private:
  bool OfFirstRelease() const {
    return run_.journal != nullptr && !run_.solver.handles_plans &&
           IsOfFirstRelease(run_.journal->contents().header());
  }
  // Each says how the search ended, and plans its assessment.
  absl::StatusOr<Ending> SearchOn(AssessmentPlan& plan);
  Ending KeepInherited(std::optional<Termination> ended, bool may_spend,
                       AssessmentPlan& plan);
  void Complete(Result& result) const;

  const RunSetup& run_;
  const Options& options_;
  const Inheritance& inheritance_;
  SearchSpace space_;
  Evaluator evaluator_;
  Search search_;
};

absl::StatusOr<Ending> Path::SearchOn(AssessmentPlan& plan) {
  evaluator_.set_watching(!OfFirstRelease());
  evaluator_.set_repeats(RepeatsOf(run_, search_));
  STRATOPT_ASSIGN_OR_RETURN(Ending ending,
                            RunSearch(run_.solver, space_, search_));
  evaluator_.set_watching(false);
  evaluator_.Drain();
  plan.calls = CountFreshCalls(options_, search_, evaluator_.calls(),
                               ending.termination);
  plan.exact = search_.noise_free() && options_.estimate_calls.value_or(0) == 0;
  if (run_.journal &&
      evaluator_.calls() < run_.journal->contents().former_calls()) {
    plan.start_calls = OfFirstRelease() ? StartCalls::kNone : StartCalls::kLast;
  }
  return ending;
}

Ending Path::KeepInherited(std::optional<Termination> ended, bool may_spend,
                           AssessmentPlan& plan) {
  FreshCalls stored = inheritance_.Estimating(search_);
  const bool exact =
      evaluator_.noise() == NoiseFound::kNone && stored.result.size() > 0;
  const int64_t calls =
      std::min(search_.reserve(), search_.budget() - evaluator_.calls());
  if (may_spend && !exact &&
      calls > stored.result.size() + stored.start.size()) {
    plan.calls = calls;
  } else {
    plan.exact = exact;
    plan.stored = std::move(stored);
  }
  if (ended) return {*ended, "the journal's run had ended"};
  return {Termination::kBudget, "too few calls are left to search further"};
}

void Path::Complete(Result& result) const {
  result.solver = run_.solver.name;
  if (options_.target && (result.termination == Termination::kBudget ||
                          result.termination == Termination::kConverged ||
                          result.termination == Termination::kTolerance)) {
    result.message += "; the target was not confirmed";
  }
  if (search_.budget() < options_.budget &&
      result.termination == Termination::kBudget) {
    result.message +=
        "; the budget grew too little to pay for a step and a new estimate";
  }
  inheritance_.Credit(result);
}

absl::StatusOr<Result> Path::Run(bool is_new) {
  if (run_.solver.handles_plans) evaluator_.KeepToJournal();
  inheritance_.PassOn(run_.solver, search_);
  evaluator_.set_deadline(After(run_.started, options_, 0.95));
  evaluator_.set_when_short([&](int64_t calls) { search_.Continue(calls); });

  const std::optional<Termination> ended =
      is_new && !options_.journal.retry_failed
          ? inheritance_.EndingWith(options_.budget)
          : std::nullopt;
  // Where the run has since had a larger budget, this one is long spent.
  const bool may_spend =
      !ended && !(is_new && run_.journal->contents().has_later_stages());
  const bool searches =
      may_spend && (inheritance_.size() == 0 ||
                    evaluator_.Affords(CallsToGoOn(space_, inheritance_)));
  AssessmentPlan plan = {.guarded = run_.solver.guarded};
  STRATOPT_ASSIGN_OR_RETURN(
      const Ending ending,
      searches ? SearchOn(plan) : KeepInherited(ended, may_spend, plan));

  evaluator_.set_when_short(nullptr);
  evaluator_.set_budget(search_.budget());
  evaluator_.set_deadline(After(run_.started, options_, 1));
  STRATOPT_ASSIGN_OR_RETURN(Assessment assessment,
                            Assess(search_, ending, plan));
  STRATOPT_RETURN_IF_ERROR(evaluator_.status());
  Complete(assessment.result);
  if (space_.question().misfit() != nullptr) {
    const bool there = assessment.best.x == search_.latest().x;
    DescribeCalibration(run_.problem, space_,
                        there ? ending.sensitivity.get() : nullptr,
                        options_.confidence, assessment.result);
  }
  if (options_.explain) {
    assessment.result.history = evaluator_.TakeHistory();
    assessment.result.explanation =
        Explain(run_.problem, space_, assessment.result,
                std::move(assessment.start), options_.confidence);
  }
  if (!left_journal()) {
    search_.Finish(std::move(assessment.best), assessment.result);
  }
  return std::move(assessment.result);
}

}  // namespace

uint64_t FirstSeed(const Options& options) {
  return options.seed + Fingerprint(options.warm_start);
}

absl::StatusOr<std::optional<Result>> RunPath(
    const RunSetup& run, std::vector<WarmStartCall> warm_start_calls,
    bool is_new) {
  Inheritance inheritance;
  if (run.journal != nullptr) {
    STRATOPT_ASSIGN_OR_RETURN(
        inheritance, Inheritance::Read(*run.journal, run.problem, run.options));
  }
  SearchPlan plan = {.key = KeyFor(Purpose::kSolverChoices, Seed(run)),
                     .stages = StagesOfPath(run.journal, run.options),
                     .least_reserve = LeastReserve(run),
                     .warm_start_calls = std::move(warm_start_calls)};
  inheritance.AddTo(run.problem, run.space, plan);
  Path path(run, inheritance, std::move(plan));
  absl::StatusOr<Result> result = path.Run(is_new);
  if (path.left_journal()) return std::nullopt;
  STRATOPT_RETURN_IF_ERROR(result.status());
  return *std::move(result);
}

}  // namespace stratopt
