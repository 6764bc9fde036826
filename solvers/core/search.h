#ifndef STRATOPT_SOLVERS_CORE_SEARCH_H_
#define STRATOPT_SOLVERS_CORE_SEARCH_H_

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>

#include "stratopt/models/box.h"
#include "stratopt/sampling/stream.h"
#include "stratopt/solvers/core/evaluator.h"
#include "stratopt/solvers/core/search_space.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/result.h"

namespace stratopt {

struct Ending {
  Termination termination;
  std::string message;
};

// What a search has learned of a constraint on outputs.
struct Belief {
  // The left side at the point.
  double estimate = NAN;
  // How far apart calls have been: 0 if it has no noise, NaN if that is
  // unknown.
  double noise_range = NAN;
};

// The point that a solver would return if it were stopped now.
struct Iterate {
  Vector x;
  Estimate estimate;
  double radius = 0;
  int64_t sample_size = 0;
  // How much lower the solver thinks the objective may yet go, if it can say.
  double headroom = NAN;
  // Empty, or one for each of the constraints.
  std::vector<Belief> constraints;
};

// One run of a solver. It shows nothing of the problem but its variables and
// the values that the budget buys.
class Search {
 public:
  Search(const SearchSpace& space, Evaluator& evaluator, const Options& options,
         uint64_t key);

  const SearchSpace& space() const { return space_; }
  Evaluator& evaluator() { return evaluator_; }
  double confidence() const { return options_.confidence; }

  // For the solver's own random choices.
  Stream& stream() { return stream_; }

  // Ends an iteration. Returns false if the observer wants the run to stop.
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

  // Why Report or Evaluator::Grow returned false.
  Ending Interruption() const;

  // The ending for a step length that has shrunk to nothing, where `blocked`
  // says that failed calls rather than the objective made it shrink.
  static Ending Stalled(bool blocked, double length);

  // For Minimize, before and after the solver runs.
  [[nodiscard]] bool Begin(double start_value);
  void Finish(Iterate iterate, const Evaluation& result);
  const Iterate& latest() const { return latest_; }
  int64_t iterations() const { return iterations_; }

 private:
  // `result` is null until the end.
  bool Observe(const Evaluation* result);

  const SearchSpace& space_;
  Evaluator& evaluator_;
  const Options& options_;
  Stream stream_;
  Iterate latest_;
  int64_t iterations_ = 0;
  int64_t search_budget_;
  bool stopped_ = false;
  bool noise_free_ = false;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_CORE_SEARCH_H_
