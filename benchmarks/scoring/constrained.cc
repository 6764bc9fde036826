#include "stratopt/benchmarks/scoring/constrained.h"

#include <algorithm>

#include "stratopt/base/status_macros.h"
#include "stratopt/problems/constrained.h"
#include "stratopt/solvers/evaluation/thread_pool.h"
#include "stratopt/solvers/run_solver.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt {

std::vector<Subject> ConstrainedSuite() {
  return {{"service_level", ServiceLevel()},
          {"staffing", Staffing()},
          {"shares", Shares()},
          {"rosen_suzuki", RosenSuzuki()}};
}

absl::StatusOr<ConstrainedTally> RunConstrained(const TestProblem& test,
                                                const Solver& solver,
                                                const Options& options,
                                                int64_t runs) {
  std::vector<absl::StatusOr<Result>> results(runs);
  ThreadPool(options.threads)
      .ForEach(results.size(), 1, [&](size_t run, size_t) {
        results[run] = Minimize(test.problem, solver,
                                {.budget = test.budget,
                                 .seed = options.seed + run,
                                 .confidence = options.confidence,
                                 .explain = false});
      });
  const SearchSpace space(test.problem, test.problem.start, /*rescale=*/false);
  const double least = test.means(test.best_known)[0];
  const double start_gap = test.means(test.problem.start)[0] - least;
  ConstrainedTally tally = {runs};
  for (const absl::StatusOr<Result>& result : results) {
    STRATOPT_RETURN_IF_ERROR(result.status());
    const std::vector<double> means = test.means(result->x);
    const bool feasible = std::ranges::all_of(
        space.constraints(), [&](const internal::Constraint& constraint) {
          if (!constraint.on_outputs()) return constraint.HoldsAt(result->x);
          return constraint.MetBy(
              internal::Constraint::Sum(constraint.variables, result->x) +
              internal::Constraint::Sum(constraint.outputs, means));
        });
    if (feasible) tally.gaps.push_back((means[0] - least) / start_gap);
    if (std::ranges::count(result->constraints, Compliance::kMet,
                           &ConstraintCheck::verdict) ==
        std::ssize(result->constraints)) {
      ++tally.runs_met;
      tally.runs_wrongly_met += feasible ? 0 : 1;
    }
  }
  return tally;
}

}  // namespace stratopt
