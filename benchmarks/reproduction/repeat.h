#ifndef STRATOPT_BENCHMARKS_REPRODUCTION_REPEAT_H_
#define STRATOPT_BENCHMARKS_REPRODUCTION_REPEAT_H_

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "stratopt/problems/test_problem.h"
#include "stratopt/solvers/result.h"
#include "stratopt/solvers/solver.h"

namespace stratopt {

// The papers report the search alone, so these hold no calls back for a final
// estimate.
struct Repeater {
  // The result of each of `runs` seeds.
  std::vector<Result> Results(const Problem& problem, const Solver& solver,
                              int64_t budget, int64_t runs) const;
  // Every record of one run.
  static std::vector<IterationRecord> Records(const Problem& problem,
                                              const Solver& solver,
                                              int64_t budget, uint64_t seed);

  int64_t threads = 1;
};

std::vector<double> Measure(const std::vector<Result>& results,
                            absl::FunctionRef<double(const Result&)> measure);

// From each result to the problem's best known point.
std::vector<double> Distances(const std::vector<Result>& results,
                              const TestProblem& test);

// As "0.21 [0.18]".
std::string Beside(double measured, double published);

}  // namespace stratopt

#endif  // STRATOPT_BENCHMARKS_REPRODUCTION_REPEAT_H_
