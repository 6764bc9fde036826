// The yardstick for constraints and integers. Results are scored by their exact
// means.

#ifndef STRATOPT_BENCHMARKS_SCORING_CONSTRAINED_H_
#define STRATOPT_BENCHMARKS_SCORING_CONSTRAINED_H_

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "stratopt/experiments/experiment.h"

namespace stratopt {

std::vector<Subject> ConstrainedSuite();

struct ConstrainedTally {
  int64_t runs = 0;
  // For each run whose result is feasible, the share of the start's gap that is
  // left.
  std::vector<double> gaps;
  // The runs that found every constraint met, and those that were wrong.
  int64_t runs_met = 0;
  int64_t runs_wrongly_met = 0;
};

// `options` gives the first seed, the confidence, and the threads that share
// the runs.
absl::StatusOr<ConstrainedTally> RunConstrained(const TestProblem& test,
                                                const Solver& solver,
                                                const Options& options,
                                                int64_t runs);

}  // namespace stratopt

#endif  // STRATOPT_BENCHMARKS_SCORING_CONSTRAINED_H_
