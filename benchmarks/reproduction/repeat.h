#ifndef STRATOPT_BENCHMARKS_REPRODUCTION_REPEAT_H_
#define STRATOPT_BENCHMARKS_REPRODUCTION_REPEAT_H_

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "stratopt/experiments/bootstrap.h"
#include "stratopt/problems/problem.h"
#include "stratopt/problems/test_problem.h"
#include "stratopt/reports/plot.h"
#include "stratopt/solvers/result.h"
#include "stratopt/solvers/solver.h"

namespace stratopt {

// One run, seen at several numbers of calls.
struct Trace {
  Result result;
  // The last point reported by each of them.
  std::vector<std::vector<double>> points;
  // How many different scenarios the search drew.
  int64_t scenarios = 0;
};

// Runs with the same checkpoints.
struct Traces {
  std::vector<Result> Results() const;

  std::vector<double> checkpoints;
  std::vector<Trace> runs;
};

using PointMeasure = absl::FunctionRef<double(std::span<const double> x)>;

// The papers report the search alone, so these hold no calls back for a final
// estimate.
struct Repeater {
  // The result of each of `runs` seeds.
  std::vector<Result> Results(const Problem& problem, const Solver& solver,
                              int64_t budget, int64_t runs) const;
  // The same, with ten checkpoints for each factor of ten in the calls.
  Traces Follow(const Problem& problem, const Solver& solver, int64_t budget,
                int64_t runs) const;
  // The calls after which each run first reported a point whose `measure` is at
  // most `goal`. Runs that never did are left out.
  std::vector<double> CallsToReach(const Problem& problem, const Solver& solver,
                                   int64_t budget, int64_t runs,
                                   PointMeasure measure, double goal) const;
  // Every record of one run.
  static std::vector<IterationRecord> Records(const Problem& problem,
                                              const Solver& solver,
                                              int64_t budget, uint64_t seed);

  int64_t threads = 1;
};

std::vector<double> Measure(const std::vector<Result>& results,
                            absl::FunctionRef<double(const Result&)> measure);

// To the problem's best known point.
double Distance(std::span<const double> x, const TestProblem& test);
std::vector<double> Distances(const std::vector<Result>& results,
                              const TestProblem& test);

// At each checkpoint, a `statistic` of the runs' `measure`.
Series Curve(std::string name, size_t style, const Traces& traces,
             PointMeasure measure,
             absl::FunctionRef<Band(const std::vector<double>&)> statistic =
                 BootstrapMedian);

// Empty, with both axes logarithmic.
Plot AgainstCalls(std::string title, std::string y_label);

// As "0.21 [0.18]".
std::string Beside(double measured, double published);

}  // namespace stratopt

#endif  // STRATOPT_BENCHMARKS_REPRODUCTION_REPEAT_H_
