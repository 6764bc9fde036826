#ifndef STRATOPT_SOLVERS_RUN_STAGED_RUN_H_
#define STRATOPT_SOLVERS_RUN_STAGED_RUN_H_

#include <chrono>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/journal/journal.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/run/inheritance.h"
#include "stratopt/solvers/settings/run_options.h"

namespace stratopt {

// The calls of a selection or a frontier: rounds of a search, and then fresh
// calls at what it found. A journal's run is replayed budget by budget, so one
// that is given more goes on where it was.
class StagedRun {
 public:
  struct Setup {
    RunKind kind;
    const char* name;
    // Raise it whenever the method will take another path.
    int64_t revision;
    const Problem& problem;
    const SearchSpace& space;
    const Options& options;
    // The settings of this kind of run that must not change when it is resumed.
    journal::Settings own;
    std::chrono::steady_clock::time_point started =
        std::chrono::steady_clock::now();
  };

  // Refuses the options that only Minimize takes.
  static absl::Status Check(const Options& options);

  // Calls `method` with a run. If that leaves the journal's path, as it does
  // after an upgrade, it is called again with a run that inherits the calls.
  static absl::Status Run(const Setup& setup,
                          absl::FunctionRef<absl::Status(StagedRun&)> method);

  // The most calls whose outputs it will hold in memory at once.
  static int64_t MostHeld(const Problem& problem);

  Evaluator& evaluator() { return evaluator_; }
  // For the method's own random choices.
  uint64_t key() const;

  // Finds what noise there is, calls `begin` with any inherited calls, and then
  // calls `round` until it returns false. `reserve` says how much of a budget
  // to leave.
  void Search(absl::FunctionRef<int64_t(int64_t)> reserve,
              absl::FunctionRef<void(std::vector<StoredSample>)> begin,
              absl::FunctionRef<bool()> round);

  // The inherited fresh calls, if the budget left no room to search on.
  const std::vector<StoredSample>& stored_fresh() const {
    return stored_fresh_;
  }

  // Up to this many fresh calls at each point, those among them, as far as the
  // budget allows. It makes none if the run has halted.
  std::vector<Sample> Estimate(std::span<const Vector> points, int64_t calls);

  // The counts and the ending so far, with no point.
  Result Describe() const;
  // The same, with what `fresh` shows of its point.
  Result Describe(const Sample& fresh) const;
  // Adds the history, and what it inherited.
  void Complete(Result& result);

 private:
  StagedRun(const Setup& setup, Journal* journal, Inheritance inheritance,
            bool may_spend);

  const Setup& setup_;
  const Options& options_;
  Inheritance inheritance_;
  // Those of the present path.
  std::vector<journal::Stage> stages_;
  uint64_t seed_;
  Evaluator evaluator_;
  std::vector<StoredSample> stored_fresh_;
  int64_t last_budget_ = 0;
  int64_t rounds_ = 0;
  bool stopped_ = false;
  bool timed_out_ = false;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_RUN_STAGED_RUN_H_
