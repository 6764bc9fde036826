#include "stratopt/benchmarks/reproduction/repeat.h"

#include <cmath>

#include "absl/strings/str_cat.h"
#include "stratopt/reports/page.h"
#include "stratopt/solvers/core/thread_pool.h"
#include "stratopt/solvers/run_solver.h"

namespace stratopt {

std::vector<Result> Repeater::Results(const Problem& problem,
                                      const Solver& solver, int64_t budget,
                                      int64_t runs) const {
  std::vector<Result> results(runs);
  ThreadPool(threads).ForEach(runs, 1, [&](size_t seed, size_t) {
    results[seed] =
        Minimize(problem, solver,
                 {.budget = budget, .seed = seed, .estimate_calls = 0})
            .value();
  });
  return results;
}

std::vector<IterationRecord> Repeater::Records(const Problem& problem,
                                               const Solver& solver,
                                               int64_t budget, uint64_t seed) {
  std::vector<IterationRecord> records;
  const auto keep = [&](const IterationRecord& record) {
    if (!record.is_final) records.push_back(record);
    return Verdict::kContinue;
  };
  Minimize(
      problem, solver,
      {.budget = budget, .seed = seed, .estimate_calls = 0, .observer = keep})
      .IgnoreError();
  return records;
}

std::vector<double> Measure(const std::vector<Result>& results,
                            absl::FunctionRef<double(const Result&)> measure) {
  std::vector<double> values;
  values.reserve(results.size());
  for (const Result& result : results) values.push_back(measure(result));
  return values;
}

std::vector<double> Distances(const std::vector<Result>& results,
                              const TestProblem& test) {
  return Measure(results, [&](const Result& result) {
    double distance = 0;
    for (size_t i = 0; i < result.x.size(); ++i) {
      distance = std::hypot(distance, result.x[i] - test.best_known[i]);
    }
    return distance;
  });
}

std::string Beside(double measured, double published) {
  return absl::StrCat(Brief(measured), " [", Brief(published), "]");
}

}  // namespace stratopt
