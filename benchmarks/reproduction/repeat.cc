#include "stratopt/benchmarks/reproduction/repeat.h"

#include <cmath>
#include <functional>
#include <unordered_set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "stratopt/reports/page.h"
#include "stratopt/solvers/evaluation/thread_pool.h"
#include "stratopt/solvers/run_solver.h"

namespace stratopt {

namespace {

Result Search(const Problem& problem, const Solver& solver, int64_t budget,
              uint64_t seed,
              std::function<Verdict(const IterationRecord&)> observer = {}) {
  return Minimize(problem, solver,
                  {.budget = budget,
                   .seed = seed,
                   .estimate_calls = 0,
                   .observer = std::move(observer),
                   .explain = false})
      .value();
}

Trace FollowOne(Problem problem, const Solver& solver, int64_t budget,
                uint64_t seed, std::span<const double> checkpoints) {
  std::unordered_set<int64_t> scenarios;
  problem.objective = [&, objective = problem.objective](
                          std::span<const double> x, Scenario& scenario) {
    scenarios.insert(scenario.number());
    return objective(x, scenario);
  };
  Trace trace;
  std::vector<double> latest = problem.start;
  const auto keep = [&](const IterationRecord& record) {
    while (trace.points.size() < checkpoints.size() &&
           checkpoints[trace.points.size()] <
               static_cast<double>(record.oracle_calls)) {
      trace.points.push_back(latest);
    }
    latest = record.x;
    return Verdict::kContinue;
  };
  trace.result = Search(problem, solver, budget, seed, keep);
  trace.points.resize(checkpoints.size(), latest);
  // One went on checking the start.
  trace.scenarios = std::ssize(scenarios) - 1;
  return trace;
}

}  // namespace

std::vector<Result> Traces::Results() const {
  std::vector<Result> results;
  results.reserve(runs.size());
  for (const Trace& trace : runs) results.push_back(trace.result);
  return results;
}

std::vector<Result> Repeater::Results(const Problem& problem,
                                      const Solver& solver, int64_t budget,
                                      int64_t runs) const {
  std::vector<Result> results(runs);
  ThreadPool(threads).ForEach(runs, 1, [&](size_t seed, size_t) {
    results[seed] = Search(problem, solver, budget, seed);
  });
  return results;
}

Traces Repeater::Follow(const Problem& problem, const Solver& solver,
                        int64_t budget, int64_t runs) const {
  Traces traces = {.runs = std::vector<Trace>(runs)};
  const auto last = static_cast<double>(budget);
  for (int tenths = 10; std::pow(10, tenths / 10.0) < last; ++tenths) {
    traces.checkpoints.push_back(std::pow(10, tenths / 10.0));
  }
  traces.checkpoints.push_back(last);
  ThreadPool(threads).ForEach(runs, 1, [&](size_t seed, size_t) {
    traces.runs[seed] =
        FollowOne(problem, solver, budget, seed, traces.checkpoints);
  });
  return traces;
}

std::vector<double> Repeater::CallsToReach(const Problem& problem,
                                           const Solver& solver, int64_t budget,
                                           int64_t runs, PointMeasure measure,
                                           double goal) const {
  std::vector<double> calls(runs);
  ThreadPool(threads).ForEach(runs, 1, [&](size_t seed, size_t) {
    Search(problem, solver, budget, seed, [&](const IterationRecord& record) {
      if (measure(record.x) > goal) return Verdict::kContinue;
      calls[seed] = static_cast<double>(record.oracle_calls);
      return Verdict::kStop;
    });
  });
  std::erase(calls, 0);
  return calls;
}

std::vector<IterationRecord> Repeater::Records(const Problem& problem,
                                               const Solver& solver,
                                               int64_t budget, uint64_t seed) {
  std::vector<IterationRecord> records;
  Search(problem, solver, budget, seed, [&](const IterationRecord& record) {
    if (!record.is_final) records.push_back(record);
    return Verdict::kContinue;
  });
  return records;
}

std::vector<double> Measure(const std::vector<Result>& results,
                            absl::FunctionRef<double(const Result&)> measure) {
  std::vector<double> values;
  values.reserve(results.size());
  for (const Result& result : results) values.push_back(measure(result));
  return values;
}

double Distance(std::span<const double> x, const TestProblem& test) {
  double distance = 0;
  for (size_t i = 0; i < x.size(); ++i) {
    distance = std::hypot(distance, x[i] - test.best_known[i]);
  }
  return distance;
}

std::vector<double> Distances(const std::vector<Result>& results,
                              const TestProblem& test) {
  return Measure(
      results, [&](const Result& result) { return Distance(result.x, test); });
}

Series Curve(std::string name, size_t style, const Traces& traces,
             PointMeasure measure,
             absl::FunctionRef<Band(const std::vector<double>&)> statistic) {
  Series series = {std::move(name), style, traces.checkpoints};
  for (size_t i = 0; i < traces.checkpoints.size(); ++i) {
    std::vector<double> values;
    values.reserve(traces.runs.size());
    for (const Trace& run : traces.runs) {
      values.push_back(measure(run.points[i]));
    }
    series.y.push_back(statistic(values));
  }
  return series;
}

Plot AgainstCalls(std::string title, std::string y_label) {
  return {.title = std::move(title),
          .x_label = "calls",
          .y_label = std::move(y_label),
          .log_x = true,
          .log_y = true,
          .steps = false};
}

std::string Beside(double measured, double published) {
  return absl::StrCat(Brief(measured), " [", Brief(published), "]");
}

}  // namespace stratopt
