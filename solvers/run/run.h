// A run's life, which Minimize, Select, FindFrontier and Evaluate share: its
// journal and stages, its warm start, what stops it, and its fresh calls.

#ifndef STRATOPT_SOLVERS_RUN_RUN_H_
#define STRATOPT_SOLVERS_RUN_RUN_H_

#include <chrono>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/journal/journal.h"
#include "stratopt/solvers/run/inheritance.h"
#include "stratopt/solvers/run/search.h"
#include "stratopt/solvers/run/task.h"
#include "stratopt/solvers/settings/run_options.h"

namespace stratopt {

// What a kind of run brings to it.
struct RunSetup {
  RunKind kind;
  // Of the method. Raise the revision whenever that will take another path.
  std::string name;
  int64_t revision = 1;
  const Problem& problem;
  std::span<const double> start;
  // Its start may yet break a constraint on the variables.
  SearchSpace space;
  const Options& options;
  // What a journal records beside the problem and the options.
  journal::Settings settings;
  Sampler sampler = Sampler::kSobol;
  // Whether the method can go on from stored calls as a warm start. Otherwise
  // it keeps to a paper's path.
  bool inherits = true;
  // Its key and stages are the run's to set.
  SearchPlan plan;
  std::chrono::steady_clock::time_point started =
      std::chrono::steady_clock::now();
};

void Notify(const Options& options, std::string text, bool is_warning = false);

// The fewest fresh calls that give the result an interval.
int64_t LeastFreshCalls(const internal::Question& question);

// The most calls whose outputs a run will hold in samples at once.
int64_t MostHeldCalls(const Problem& problem);

// One path of a run. A journal's is replayed budget by budget, so a run that is
// given more goes on where it was.
class Run {
 public:
  // Checks the options, opens any journal and calls `method` with a run. If
  // that leaves the journal's path, as it does after an upgrade, it has paid
  // for nothing. It is then called again with a run that inherits the calls.
  static absl::Status Execute(RunSetup setup,
                              absl::FunctionRef<absl::Status(Run&)> method);

  const Options& options() const { return setup_.options; }
  SearchSpace& space() { return space_; }
  Evaluator& evaluator() { return evaluator_; }
  Search& search() { return search_; }
  // Null if there is none.
  Journal* journal() const { return journal_; }
  const Inheritance& inheritance() const { return inheritance_; }
  // Whether the path has only just been begun.
  bool is_new() const { return is_new_; }
  // False where the run has since had a larger budget, so this one is long
  // spent.
  bool may_spend() const {
    return !(is_new_ && journal_->contents().has_later_stages());
  }
  // The calls of the check that the model is unchanged.
  int64_t checks() const { return checks_; }

  // Calls `body`, which makes the search's calls, and then turns to the
  // estimate.
  absl::StatusOr<Ending> Seek(absl::FunctionRef<absl::StatusOr<Ending>()> body);
  // The same for a search in rounds. It finds what noise there is, calls
  // `begin`, and then `round` until that gives false and no stage is left, or
  // `settled`.
  Ending SeekInRounds(absl::FunctionRef<void()> begin,
                      absl::FunctionRef<internal::Task<bool>()> round,
                      absl::FunctionRef<bool()> settled);

  // The inherited fresh calls, if the budget left no room to search on.
  const std::vector<Sample>& stored_fresh() const { return stored_fresh_; }
  // A sample for fresh calls at each point, which has any such calls already.
  std::vector<Sample> FreshSamples(std::span<const Vector> points,
                                   Sampler sampler = Sampler::kIid);
  // A search that ends early does not deserve the whole reserve.
  int64_t FreshCallsAfterEarlyEnd() const;
  // Brings them up to this size, as far as the budget allows. It makes no call
  // if the run has halted.
  void Estimate(std::span<Sample> samples, int64_t size);

  // The counts and the ending, with what any `fresh` calls show of their point.
  Result Describe(const Ending& ending, const Sample* fresh = nullptr) const;
  // Adds the method's name, the history and what the run inherited.
  void Complete(Result& result) const;

 private:
  Run(const RunSetup& setup, Journal* journal, Inheritance inheritance,
      bool is_new);

  SearchPlan Plan() const;
  void GatherEarlierCalls();

  const RunSetup& setup_;
  Journal* journal_;
  Inheritance inheritance_;
  bool is_new_;
  int64_t checks_ = 0;
  uint64_t seed_;
  SearchSpace space_;
  Evaluator evaluator_;
  WarmStartCalls earlier_;
  std::vector<Sample> stored_fresh_;
  Search search_;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_RUN_RUN_H_
