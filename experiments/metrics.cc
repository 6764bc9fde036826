#include "stratopt/experiments/metrics.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace stratopt {

Metrics::Metrics(const Experiment& experiment, const Outcome& outcome,
                 double alpha)
    : experiment_(experiment), outcome_(outcome), alpha_(alpha) {
  const size_t solvers = experiment.solvers.size();
  for (size_t problem = 0; problem < experiment.problems.size(); ++problem) {
    for (size_t solver = 0; solver < solvers; ++solver) {
      cells_.push_back(Summarize(problem, solver));
    }
    const std::span rivals = std::span(cells_).last(solvers);
    for (CellSummary& summary : rivals) {
      summary.rank = 0.5;
      for (const CellSummary& rival : rivals) {
        if (rival.median_gap.value <= summary.median_gap.value) {
          summary.rank +=
              rival.median_gap.value == summary.median_gap.value ? 0.5 : 1;
        }
      }
    }
  }
}

std::vector<double> Metrics::Times() const {
  std::vector<double> times(experiment_.checkpoints + 1);
  for (size_t i = 0; i < times.size(); ++i) {
    times[i] =
        static_cast<double>(i) / static_cast<double>(experiment_.checkpoints);
  }
  return times;
}

double Metrics::Gap(const RunRecord& run, double time) const {
  if (!run.error.empty() || std::isinf(run.objective.At(time))) return HUGE_VAL;
  const double best = outcome_.references[run.problem].best;
  const bool maximize =
      experiment_.problems[run.problem].test.problem.sense == Sense::kMaximize;
  return maximize ? best - run.objective.At(time)
                  : run.objective.At(time) - best;
}

StepCurve Metrics::Progress(const RunRecord& run) const {
  StepCurve progress = {Times()};
  double first = HUGE_VAL;
  for (const double time : progress.times) {
    if (std::isinf(first)) first = Gap(run, time);
  }
  for (const double time : progress.times) {
    const double gap = Gap(run, time);
    // A start at the optimum leaves nothing to divide by.
    progress.values.push_back(first > 0 && std::isfinite(first) ? gap / first
                              : gap > 0                         ? HUGE_VAL
                                                                : 0);
  }
  return progress;
}

std::span<const RunRecord> Metrics::Runs(size_t problem, size_t solver) const {
  return std::span(outcome_.runs)
      .subspan((problem * experiment_.solvers.size() + solver) *
                   experiment_.macroreplications,
               experiment_.macroreplications);
}

std::vector<double> Metrics::Gaps(size_t problem, size_t solver,
                                  double time) const {
  std::vector<double> gaps;
  for (const RunRecord& run : Runs(problem, solver)) {
    gaps.push_back(Gap(run, time));
  }
  return gaps;
}

CellSummary Metrics::Summarize(size_t problem, size_t solver) const {
  size_t failed = 0;
  size_t infeasible = 0;
  std::vector<double> areas;
  std::vector<double> solve_times;
  for (const RunRecord& run : Runs(problem, solver)) {
    failed += run.error.empty() ? 0 : 1;
    infeasible += run.feasible ? 0 : 1;
    areas.push_back(Progress(run).Area());
    solve_times.push_back(Progress(run).FirstTimeBelow(alpha_));
  }
  const std::vector<double> gaps = Gaps(problem, solver);
  return {failed,
          BootstrapMedian(gaps),
          BootstrapMean(gaps),
          BootstrapMean(areas),
          BootstrapMedian(solve_times),
          /*rank=*/0,
          infeasible};
}

double Metrics::MeanRank(size_t solver) const {
  double sum = 0;
  for (size_t problem = 0; problem < experiment_.problems.size(); ++problem) {
    sum += cell(problem, solver).rank;
  }
  return sum / static_cast<double>(experiment_.problems.size());
}

std::vector<size_t> Metrics::Ranking() const {
  std::vector<size_t> order(experiment_.solvers.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&](size_t solver) { return MeanRank(solver); });
  return order;
}

BandCurve Metrics::MedianGapCurve(size_t problem, size_t solver) const {
  BandCurve curve;
  for (const double time : Times()) {
    curve.push_back(BootstrapMedian(Gaps(problem, solver, time)));
  }
  return curve;
}

BandCurve Metrics::Solvability(size_t solver) const {
  return Profile(solver, std::nullopt);
}

BandCurve Metrics::DifferenceProfile(size_t solver, size_t baseline) const {
  return Profile(solver, baseline);
}

BandCurve Metrics::Profile(size_t solver,
                           std::optional<size_t> baseline) const {
  BandCurve curve;
  for (const double time : Times()) {
    const auto solved = [&](const RunRecord& run) {
      return Progress(run).FirstTimeBelow(alpha_) <= time ? 1.0 : 0.0;
    };
    Groups groups(experiment_.problems.size());
    for (size_t problem = 0; problem < groups.size(); ++problem) {
      for (const RunRecord& run : Runs(problem, solver)) {
        groups[problem].push_back(
            solved(run) -
            (baseline ? solved(Runs(problem, *baseline)[run.macroreplication])
                      : 0));
      }
    }
    curve.push_back(BootstrapMeanOfMeans(groups));
  }
  return curve;
}

}  // namespace stratopt
