#ifndef STRATOPT_PROBLEMS_TEST_PROBLEM_H_
#define STRATOPT_PROBLEMS_TEST_PROBLEM_H_

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "stratopt/problems/problem.h"

namespace stratopt {

// A problem with what a benchmark may know of it and a solver may not.
struct TestProblem {
  Problem problem;
  // The calls that the benchmarks give a solver.
  int64_t budget = 0;
  // The optimum, or the best point on record. Empty if there is none.
  std::vector<double> best_known;
  // The exact mean of each output, where that is known. Otherwise it is empty.
  std::function<std::vector<double>(std::span<const double> x)> means;
};

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_TEST_PROBLEM_H_
