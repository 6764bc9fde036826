#ifndef STRATOPT_SOLVERS_RUN_SEARCH_H_
#define STRATOPT_SOLVERS_RUN_SEARCH_H_

#include <algorithm>
#include <cmath>
#include <coroutine>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "stratopt/models/box.h"
#include "stratopt/sampling/stream.h"
#include "stratopt/solvers/evaluation/archive.h"
#include "stratopt/solvers/evaluation/noise_model.h"
#include "stratopt/solvers/evaluation/request.h"
#include "stratopt/solvers/goal/belief.h"
#include "stratopt/solvers/goal/sensitivity.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/result.h"
#include "stratopt/solvers/run/task.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt {

class Evaluator;
class TargetTest;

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
  // A budget, and the calls that had been made before it.
  struct Stage {
    int64_t budget = 0;
    int64_t spent = 0;
  };

  // For the solver's own random choices.
  uint64_t key = 0;
  // More than one if a journal's run has been continued. The search replays
  // each as if it were the last, and takes up the next only when it runs short.
  // The first has spent calls if they lay on another path.
  std::vector<Stage> stages;
  // How much of a budget to hold back for the estimate, unless the options say.
  std::function<int64_t(const internal::NoiseModel&, int64_t)> reserve;
  // Whether the search gets that too, if it finds that there is no noise.
  bool trusts_exactness = false;
  // The fewest fresh calls that give the result an interval.
  int64_t least_reserve = 2;
};

// Calls that were paid for before a search.
struct WarmStartCalls {
  internal::Archive archive;
  // The point that they led to, if they are known to have led to one.
  std::optional<Vector> result;
};

// How many calls a search plans at once, if asked for `batch` with this many to
// spend. With fewer than six rounds it would hardly leave the start.
int64_t BatchWithin(int64_t batch, int64_t calls);

// The default number of fresh calls after a search of this many.
int64_t DefaultEstimateCalls(int64_t calls);

// What a solver sees of its run. It shows nothing of the problem but its
// variables and the values that the budget buys.
class Search {
 public:
  // What a search awaits. It gives false if the request was refused.
  class [[nodiscard]] Answer {
   public:
    Answer(Search& search, std::shared_ptr<internal::Request> request)
        : search_(search), request_(std::move(request)) {}

    bool await_ready() const {
      return request_->state > internal::Request::State::kUnderWay;
    }
    void await_suspend(std::coroutine_handle<> asker) {
      search_.waiting_ = {request_, asker};
    }
    bool await_resume() const {
      return request_->state != internal::Request::State::kRefused;
    }

   private:
    Search& search_;
    std::shared_ptr<internal::Request> request_;
  };

  // All must outlive it.
  Search(Evaluator& evaluator, const Options& options,
         const WarmStartCalls& earlier, SearchPlan plan);
  ~Search();

  const SearchSpace& space() const { return goal_.space(); }
  internal::Goal& goal() const { return goal_; }
  const internal::Archive& archive() const { return archive_; }
  internal::NoiseModel& noise() const { return noise_; }
  const WarmStartCalls& earlier() const { return earlier_; }
  double confidence() const { return options_.confidence; }
  const std::optional<double>& tolerance() const { return options_.tolerance; }

  // The papers' solvers call it and wait, as their listings do. The searches of
  // `auto`, Select and FindFrontier cannot see its type.
  Evaluator& evaluator() const { return evaluator_; }
  // They make requests instead. This runs one until it ends, and tells it the
  // answers.
  template <typename Value>
  void Drive(internal::Task<Value>& search) {
    while (!search.await_ready()) Serve();
  }
  // The same, and it then tests the last answer against any target.
  Ending Conduct(internal::Task<Ending> search);
  // Asks for the samples to be brought up to their sizes, as one batch.
  Answer Grow(std::vector<Growth> batch);
  Answer Grow(std::span<Sample> samples, int64_t size);
  // For a request that holds its samples. The first wait is only for it to be
  // taken on, and the second for its calls.
  Answer Await(std::shared_ptr<internal::Request> request) {
    return {*this, std::move(request)};
  }

  // As the evaluator has them.
  Scenarios NextScenarios(int64_t count);
  Scenarios IndependentScenarios();
  Sample NewSample(const Vector& x, const Scenarios& shared);
  bool stratified() const;
  const std::vector<Sample>& start_samples() const;
  int64_t calls() const;
  int64_t failed_calls() const;
  int64_t remaining() const;
  // The calls that the search may make in all.
  int64_t search_budget() const;
  bool halted() const;
  bool busy() const;

  // The fresh calls that showed the target to be reached, if any have.
  const std::optional<Sample>& confirmation() const { return confirmation_; }

  // How many calls to plan at once, and how many more to have waiting behind
  // those, so that a slow call idles no one. That grows with the run, since
  // early calls change the plan most.
  int64_t batch() const {
    return BatchWithin(options_.batch, budget() - plan_.stages[0].spent);
  }
  int64_t look_ahead() const {
    return batch() == 1
               ? 0
               : batch() * std::min<int64_t>(6, calls() / (4 * batch()));
  }

  // For the solver's own random choices.
  Stream& stream() { return stream_; }

  // Ends an iteration. Returns false if the observer wants the run to stop, or
  // the target is reached.
  [[nodiscard]] bool Report(Iterate iterate) {
    return Offer(std::move(iterate)) && TestTarget();
  }
  [[nodiscard]] bool Report(const Sample& incumbent, double radius) {
    return Report(
        {incumbent.x, incumbent.estimate(), radius, incumbent.size()});
  }

  // The same for a search, which must not wait. The target is tested before its
  // next request.
  [[nodiscard]] bool Offer(Iterate iterate);

  // The calls per point that let the budget cover `sweeps` times d + 1 points.
  int64_t SampleSizeFor(int64_t sweeps) const {
    return std::max<int64_t>(
        1, search_budget() / (sweeps * (space().dimension() + 1)));
  }

  // Whether the search's own values pass for exact. It then also gets the calls
  // that were held back to check them, unless it has come to distrust them.
  bool noise_free() const {
    return plan_.trusts_exactness && noise_.absent() &&
           !start_samples().empty();
  }
  void DistrustExactness();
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
  // Whether the last stage has room for a call.
  bool HasRoom() const {
    return SearchBudget(plan_.stages.back().budget) > plan_.stages[0].spent;
  }

  // The present stage's budget, and the part of it that is held back.
  int64_t budget() const { return plan_.stages[stage_].budget; }
  int64_t reserve() const { return Reserve(budget()); }
  int64_t least_reserve() const { return plan_.least_reserve; }
  const Iterate& latest() const { return latest_; }
  int64_t iterations() const { return iterations_; }

 private:
  // `result` is null until the end.
  bool Observe(const Evaluation* result);
  // Answers the request that the search has stopped for.
  void Serve();
  // Returns false once the target is reached.
  bool TestTarget();
  int64_t Reserve(int64_t budget) const;
  int64_t SearchBudget(int64_t budget) const;
  void UpdateBudget();
  std::vector<OutputMean> OutputsNear(const Vector& x) const;

  Evaluator& evaluator_;
  internal::Goal& goal_;
  const internal::Archive& archive_;
  internal::NoiseModel& noise_;
  const Options& options_;
  const WarmStartCalls& earlier_;
  SearchPlan plan_;
  size_t stage_ = 0;
  Stream stream_;
  // The request that the search has stopped for, and where.
  std::pair<std::shared_ptr<internal::Request>, std::coroutine_handle<>>
      waiting_;
  std::unique_ptr<TargetTest> target_;
  bool target_due_ = false;
  std::optional<Sample> confirmation_;
  Iterate latest_;
  int64_t iterations_ = 0;
  int64_t held_back_ = 0;
  bool inherited_ = false;
  bool stopped_ = false;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_RUN_SEARCH_H_
