// Helpers for the solvers' tests.

#ifndef STRATOPT_SOLVERS_TESTING_H_
#define STRATOPT_SOLVERS_TESTING_H_

#include <cmath>
#include <span>
#include <vector>

#include "stratopt/base/testing.h"
#include "stratopt/problems/problem.h"
#include "stratopt/solvers/run_solver.h"

namespace stratopt {

// The squared distance from (1, ..., 1).
inline double Bowl(std::span<const double> x) {
  double sum = 0;
  for (const double value : x) sum += (value - 1) * (value - 1);
  return sum;
}

// `mean` plus independent normal noise.
template <typename Mean>
Problem WithNoise(Mean mean, double deviation,
                  const std::vector<double>& start) {
  return {.objective =
              [=](std::span<const double> x, Scenario& scenario) {
                // An objective that draws is never taken to be exact.
                if (deviation == 0) return static_cast<double>(mean(x));
                return mean(x) + scenario.stream().Normal(0, deviation);
              },
          .start = start,
          .noise = Noise::kIndependent};
}

// The records after each iteration.
inline std::vector<IterationRecord> Iterations(const Problem& problem,
                                               const Solver& solver,
                                               Options options) {
  std::vector<IterationRecord> records;
  options.observer = [&](const IterationRecord& record) {
    if (record.iteration > 0 && !record.is_final) records.push_back(record);
    return Verdict::kContinue;
  };
  EXPECT_EQ(Minimize(problem, solver, options).status(), absl::OkStatus());
  return records;
}

// Whether `count` of `runs` is significantly more than a half.
inline bool Most(int count, int runs) {
  return count > runs / 2.0 + kSigmas * std::sqrt(runs) / 2;
}

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_TESTING_H_
