// Runs solvers on problems many times, and scores what they return on scenarios
// that no solver saw.

#ifndef STRATOPT_EXPERIMENTS_EXPERIMENT_H_
#define STRATOPT_EXPERIMENTS_EXPERIMENT_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "stratopt/experiments/step_curve.h"
#include "stratopt/problems/test_problem.h"
#include "stratopt/sampling/sampler.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/solver.h"

namespace stratopt {

struct Subject {
  std::string name;
  TestProblem test;
  // Calls with which to score each point. All points get the same scenarios.
  int64_t replications = 2048;
};

struct Contender {
  std::string name;
  Solver solver;
  std::optional<Sampler> sampler;
};

struct RunRecord;

struct Experiment {
  size_t run_count() const {
    return problems.size() * solvers.size() * macroreplications;
  }

  std::vector<Subject> problems;
  std::vector<Contender> solvers;
  // Macroreplication m uses seed + m with every solver, so they share streams.
  int64_t macroreplications = 20;
  uint64_t seed = 0;
  // How many evenly spaced points of each run to score.
  int64_t checkpoints = 20;
  // As Options::estimate_calls.
  std::optional<int64_t> estimate_calls;
  int64_t threads = 1;
  const std::atomic<bool>* cancel = nullptr;
  // Told how many runs are done, from any thread.
  std::function<void(size_t)> progress;
  // If its path is set, that is a folder which gets a journal for every solve
  // and every score.
  JournalOptions journal;
  // If set, fills in a run by having another process call RunOne.
  std::function<void(size_t index, RunRecord&)> run_elsewhere;
  // As Options::confidence.
  double confidence = kDefaultConfidence;
  // As Options::on_notice, but from any thread.
  std::function<void(const Notice&)> on_notice;
};

struct RunRecord {
  size_t problem = 0;
  size_t solver = 0;
  int64_t macroreplication = 0;
  // Why the run gave no result. If it is set, the rest means nothing.
  std::string error;
  std::vector<double> x;
  int64_t oracle_calls = 0;
  int64_t failed_calls = 0;
  std::string termination;
  double estimate = 0;
  double standard_error = 0;
  double seconds = 0;  // For the solve, not the scoring.
  // The objective at each checkpoint. A point is infinitely bad if most calls
  // fail there, or if its score shows that it breaks a constraint.
  StepCurve objective;
  // The result's scores for every output, and whether they are feasible.
  std::vector<double> outputs;
  bool feasible = true;
  // The run's own verdict on each constraint.
  std::vector<std::string> verdicts;
};

// What a problem's gaps are measured between.
struct Reference {
  double start = 0;
  double best = 0;
  // Otherwise `best` is the best that any run reached.
  bool best_is_known = false;
  std::vector<double> start_outputs;
};

struct Outcome {
  // By problem, then solver, then macroreplication.
  std::vector<RunRecord> runs;
  std::vector<Reference> references;
};

absl::Status Validate(const Experiment& experiment);

// A run that fails or throws is recorded as such and does not affect the
// others. Nothing but `seconds` depends on the number of threads.
absl::StatusOr<Outcome> RunExperiment(const Experiment& experiment);

// One run, by its place in Outcome::runs. Its scores of the start are NaN.
RunRecord RunOne(const Experiment& experiment, size_t index);
// Fills in the start's score, and the best one where no optimum is known.
void Complete(const Experiment& experiment, Outcome& outcome);

}  // namespace stratopt

#endif  // STRATOPT_EXPERIMENTS_EXPERIMENT_H_
