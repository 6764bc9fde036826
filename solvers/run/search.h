#ifndef STRATOPT_SOLVERS_RUN_SEARCH_H_
#define STRATOPT_SOLVERS_RUN_SEARCH_H_

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "stratopt/models/box.h"
#include "stratopt/sampling/stream.h"
#include "stratopt/solvers/estimation/target.h"
#include "stratopt/solvers/estimation/verdicts.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/goal/sensitivity.h"
#include "stratopt/solvers/journal/format.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/result.h"
#include "stratopt/solvers/run/warm_start_calls.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt {

// The point that a solver would return if it were stopped now.
struct Iterate {
  Vector x;
  Estimate estimate;
  double radius = 0;
  int64_t sample_size = 0;
  // How much lower the solver thinks the objective may yet go, if it can say.
  double estimated_gap = NAN;
  // Empty, or one for each of the constraints.
  std::vector<Belief> constraints;
};

struct Ending {
  Termination termination;
  std::string message;
  // Whether a better basin may well be among those that were not tried.
  bool basins_left = false;
  std::vector<Iterate> other_minima;
  // Their places among the solver's variables.
  std::vector<Eigen::Index> flat_variables;
  // For a calibration, if the search has one at its result.
  std::shared_ptr<const Sensitivity> sensitivity;
  std::vector<std::string> notes;
};

struct SearchPlan {
  // For the solver's own random choices.
  uint64_t key = 0;
  // More than one if a journal's run has been continued. The search replays
  // each as if it were the last, and takes up the next only when it runs short.
  // The first has spent calls if they lay on another path.
  std::vector<journal::Stage> stages;
  // The fewest calls to hold back for the estimate. Over four, they may take no
  // more than a sixth of the budget.
  int64_t least_reserve = 2;
  std::vector<WarmStartCall> warm_start_calls;
  // The point that those led to, if they are known to have led to one.
  std::optional<Vector> earlier_result;
};

// How many calls a search plans at once, if asked for `batch` with this many to
// spend. With fewer than six rounds it would hardly leave the start.
int64_t BatchWithin(int64_t batch, int64_t calls);

// The default number of fresh calls after a search of this many.
int64_t DefaultEstimateCalls(int64_t calls);

// One run of a solver. It shows nothing of the problem but its variables and
// the values that the budget buys.
class Search {
 public:
  Search(const SearchSpace& space, Evaluator& evaluator, const Options& options,
         SearchPlan plan);

  const SearchSpace& space() const { return space_; }
  Evaluator& evaluator() { return evaluator_; }
  const Evaluator& evaluator() const { return evaluator_; }
  double confidence() const { return options_.confidence; }
  const std::optional<double>& tolerance() const { return options_.tolerance; }
  // The fresh calls that showed the target to be reached, if any have.
  const std::optional<Sample>& confirmation() const { return confirmation_; }

  const std::vector<WarmStartCall>& warm_start_calls() const {
    return plan_.warm_start_calls;
  }

  const std::optional<Vector>& earlier_result() const {
    return plan_.earlier_result;
  }

  // How many calls to plan at once, and how many more to have waiting behind
  // those, so that a slow call idles no one. That grows with the run, since
  // early calls change the plan most.
  int64_t batch() const {
    return BatchWithin(options_.batch, budget() - plan_.stages[0].spent);
  }
  int64_t look_ahead() const {
    return batch() == 1 ? 0
                        : batch() * std::min<int64_t>(
                                        6, evaluator_.calls() / (4 * batch()));
  }

  // For the solver's own random choices.
  Stream& stream() { return stream_; }

  // Ends an iteration. Returns false if the observer wants the run to stop, or
  // the target is reached.
  [[nodiscard]] bool Report(Iterate iterate);
  [[nodiscard]] bool Report(const Sample& incumbent, double radius) {
    return Report(
        {incumbent.x, incumbent.estimate(), radius, incumbent.size()});
  }

  // The calls per point that let the budget cover `sweeps` times d + 1 points.
  int64_t SampleSizeFor(int64_t sweeps) const {
    return std::max<int64_t>(
        1, evaluator_.budget() / (sweeps * (space_.dimension() + 1)));
  }

  // For a solver that has found that the objective has no noise, or has since
  // found some. Without noise its own values are exact, so it also gets the
  // calls that were held back to check them.
  void SetNoiseFree(bool noise_free);
  bool noise_free() const { return noise_free_; }
  // Those that it then still leaves, to measure the other outputs with.
  int64_t CallsForOutputs() const;

  // Keeps this many more calls from the solver, until it asks for another
  // number.
  void HoldBack(int64_t calls);

  // Why Report or Evaluator::Grow returned false.
  Ending Interruption() const;

  // The ending for a step length that has shrunk to nothing, where `blocked`
  // says that failed calls rather than the objective made it shrink.
  static Ending Stalled(bool blocked, double length);

  // For Minimize, before and after the solver runs.
  [[nodiscard]] bool Begin(double start_value);
  // Before that: the answer until the solver reports one, in place of the
  // start.
  void Inherit(Iterate iterate);
  void Finish(Iterate iterate, const Evaluation& result);
  // Takes up the first later stage that has room for this many calls, if there
  // is one.
  bool Continue(int64_t calls);
  // The present stage's budget, and the part of it that is held back.
  int64_t budget() const { return plan_.stages[stage_].budget; }
  int64_t reserve() const { return Reserve(budget()); }
  int64_t least_reserve() const { return plan_.least_reserve; }
  const Iterate& latest() const { return latest_; }
  int64_t iterations() const { return iterations_; }

 private:
  // `result` is null until the end.
  bool Observe(const Evaluation* result);
  // Returns false once the target is reached.
  bool TestTarget();
  int64_t Reserve(int64_t budget) const;
  int64_t SearchBudget(int64_t budget) const;

  const SearchSpace& space_;
  Evaluator& evaluator_;
  const Options& options_;
  SearchPlan plan_;
  size_t stage_ = 0;
  Stream stream_;
  std::optional<TargetTest> target_;
  std::optional<Sample> confirmation_;
  Iterate latest_;
  int64_t iterations_ = 0;
  int64_t held_back_ = 0;
  bool inherited_ = false;
  bool stopped_ = false;
  bool noise_free_ = false;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_RUN_SEARCH_H_
