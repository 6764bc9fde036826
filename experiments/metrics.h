// What an experiment's runs say. docs/experiments.md defines each metric. A
// failed run counts as never solving its problem, with an infinite gap.

#ifndef STRATOPT_EXPERIMENTS_METRICS_H_
#define STRATOPT_EXPERIMENTS_METRICS_H_

#include <cstddef>
#include <vector>

#include "stratopt/experiments/bootstrap.h"
#include "stratopt/experiments/experiment.h"

namespace stratopt {

// One solver on one problem.
struct CellSummary {
  size_t failed_runs = 0;
  Band median_gap;
  Band mean_gap;
  Band mean_area;
  Band median_solve_time;
  // From 1, by median gap; ties share their places.
  double rank = 0;
  // Those whose result scores as breaking a constraint, or fails.
  size_t infeasible_runs = 0;
};

// Bands at the experiment's checkpoints.
using BandCurve = std::vector<Band>;

class Metrics {
 public:
  // A run has solved its problem once its progress is below `alpha`. Both
  // arguments must outlive this.
  Metrics(const Experiment& experiment, const Outcome& outcome,
          double alpha = 0.1);

  const Experiment& experiment() const { return experiment_; }
  const Outcome& outcome() const { return outcome_; }
  double alpha() const { return alpha_; }
  std::vector<double> Times() const;

  // How much worse than the reference the run is at `time`, whatever the sense.
  double Gap(const RunRecord& run, double time = 1) const;
  // The gap as a share of the start's or, if that is infeasible, of the first
  // feasible point's.
  StepCurve Progress(const RunRecord& run) const;

  std::span<const RunRecord> Runs(size_t problem, size_t solver) const;
  std::vector<double> Gaps(size_t problem, size_t solver,
                           double time = 1) const;
  const CellSummary& cell(size_t problem, size_t solver) const {
    return cells_[problem * experiment_.solvers.size() + solver];
  }
  double MeanRank(size_t solver) const;
  // The solvers by mean rank.
  std::vector<size_t> Ranking() const;

  BandCurve MedianGapCurve(size_t problem, size_t solver) const;
  // The share of runs solved by each time, averaged over problems.
  BandCurve Solvability(size_t solver) const;
  // That less the baseline's. Runs with one seed are resampled together.
  BandCurve DifferenceProfile(size_t solver, size_t baseline) const;

 private:
  CellSummary Summarize(size_t problem, size_t solver) const;
  BandCurve Profile(size_t solver, std::optional<size_t> baseline) const;

  const Experiment& experiment_;
  const Outcome& outcome_;
  double alpha_;
  std::vector<CellSummary> cells_;
};

}  // namespace stratopt

#endif  // STRATOPT_EXPERIMENTS_METRICS_H_
