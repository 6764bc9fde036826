#ifndef STRATOPT_SOLVERS_STAGED_RUN_H_
#define STRATOPT_SOLVERS_STAGED_RUN_H_

#include <chrono>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "stratopt/solvers/core/evaluator.h"
#include "stratopt/solvers/journal/journal.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/run_options.h"

namespace stratopt {

// The calls of a selection or a frontier: rounds of a search, and then fresh
// calls at what it found. A journal's run is replayed budget by budget, so one
// that is given more goes on where it was.
class StagedRun {
 public:
  // Refuses the options that only Minimize takes.
  static absl::Status Check(const Options& options);

  // `own` are the settings of this kind of run that must not change when it is
  // resumed. The arguments must outlive it.
  static absl::StatusOr<std::unique_ptr<StagedRun>> Open(
      RunKind kind, const Problem& problem, const SearchSpace& space,
      const Options& options, const journal::Settings& own);

  StagedRun(const Problem& problem, const SearchSpace& space,
            const Options& options, std::unique_ptr<Journal> journal);

  Evaluator& evaluator() { return evaluator_; }

  // Calls the start, to find what noise there is, and then `round` until it
  // returns false. `reserve` says how much of a budget to leave.
  void Search(absl::FunctionRef<int64_t(int64_t)> reserve,
              absl::FunctionRef<bool()> round);

  // Up to this many fresh calls at each point, as far as the budget allows.
  // They have none if the run has halted.
  std::vector<Sample> Estimate(std::span<const Vector> points, int64_t calls);

  // The counts and the ending so far, with no point.
  Result Describe() const;
  // The same, with what `fresh` shows of its point.
  Result Describe(const Sample& fresh) const;

  // An error if the journal could not be written, or is of another path.
  absl::Status status() const;

 private:
  const Options& options_;
  std::chrono::steady_clock::time_point started_ =
      std::chrono::steady_clock::now();
  std::unique_ptr<Journal> journal_;
  Evaluator evaluator_;
  int64_t last_budget_ = 0;
  int64_t rounds_ = 0;
  bool stopped_ = false;
  bool timed_out_ = false;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_STAGED_RUN_H_
