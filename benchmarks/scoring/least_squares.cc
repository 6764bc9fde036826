#include "stratopt/benchmarks/scoring/least_squares.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "stratopt/problems/least_squares_functions.h"
#include "stratopt/solvers/evaluate.h"
#include "stratopt/solvers/evaluation/thread_pool.h"
#include "stratopt/solvers/run_solver.h"

namespace stratopt {
namespace {

// The solver must find out for itself whether the seed is honoured.
Problem AsASimulator(Problem problem, uint64_t seed) {
  if (problem.noise == Noise::kIndependent) {
    problem.objective = [objective = problem.objective, seed,
                         calls = int64_t{0}](std::span<const double> x,
                                             Scenario& scenario) mutable {
      Scenario own(~seed, calls++);
      const double value = objective(x, own);
      scenario.SetOutputs(own.outputs());
      return value;
    };
  }
  problem.noise = Noise::kDetect;
  return problem;
}

// Its noise is as MoreWild's.
Problem AsACalibration(const MoreWildInstance& instance, ResidualNoise noise) {
  Problem problem = MoreWild(instance, noise).problem;
  problem.observed.resize(instance.residual_count);
  problem.objective = [=](std::span<const double> x, Scenario& scenario) {
    std::vector<double> residuals(instance.residual_count);
    LeastSquaresResiduals(instance.function, x, residuals);
    for (double& residual : residuals) {
      if (noise == ResidualNoise::kNone) break;
      residual += scenario.stream().Normal(0, 0.1) *
                  (noise == ResidualNoise::kRelative ? residual : 1);
    }
    scenario.SetOutputs({residuals.begin() + 1, residuals.end()});
    return residuals[0];
  };
  return problem;
}

double DeviationAtStart(const Problem& problem) {
  constexpr int64_t kCalls = 1024;
  return Evaluate(problem, problem.start, {.replications = kCalls})
             ->standard_error *
         std::sqrt(kCalls);
}

LeastSquaresRun RunOnce(const MoreWildInstance& instance,
                        const Contender& contender,
                        const LeastSquaresCell& cell, uint64_t seed) {
  const Problem problem = MoreWild(instance, cell.noise).problem;
  const int64_t sweep = std::ssize(instance.start) + 1;
  const double at_start = instance.SumOfSquares(instance.start);
  const double start_gap = at_start - instance.least;
  LeastSquaresRun run = {HUGE_VAL, true, HUGE_VAL};
  const auto observe = [&](const IterationRecord& record) {
    const double gap = instance.SumOfSquares(record.x) - instance.least;
    const double sweeps =
        static_cast<double>(record.oracle_calls) / static_cast<double>(sweep);
    run.sweeps_to_solve = gap <= kSolvedShare * start_gap
                              ? std::min(run.sweeps_to_solve, sweeps)
                              : HUGE_VAL;
    if (record.is_final && std::isfinite(gap)) {
      run.gap = std::max(
          gap, 1e-6 * std::max(instance.least, std::min(1.0, at_start)));
      const double excess = run.gap - 1.001 * start_gap;
      run.harm = excess > 0 && excess > DeviationAtStart(problem);
    }
    return Verdict::kContinue;
  };
  Minimize(AsASimulator(cell.calibration ? AsACalibration(instance, cell.noise)
                                         : problem,
                        seed),
           contender.solver,
           {.budget = cell.sweeps * sweep,
            .seed = seed,
            .sampler = contender.sampler,
            .observer = observe,
            .explain = false})
      .IgnoreError();
  return run;
}

}  // namespace

std::vector<std::vector<LeastSquaresRun>> RunLeastSquares(
    const std::vector<MoreWildInstance>& instances, const Contender& contender,
    const LeastSquaresCell& cell, uint64_t first_seed, int64_t runs,
    int64_t threads) {
  std::vector results(instances.size(), std::vector<LeastSquaresRun>(runs));
  ThreadPool(threads).ForEach(
      instances.size() * runs, 1, [&](size_t i, size_t) {
        results[i / runs][i % runs] = RunOnce(instances[i / runs], contender,
                                              cell, first_seed + i % runs);
      });
  return results;
}

std::vector<double> Gaps(const std::vector<LeastSquaresRun>& runs) {
  std::vector<double> gaps(runs.size());
  std::ranges::transform(runs, gaps.begin(), &LeastSquaresRun::gap);
  return gaps;
}

bool IsFitted(const MoreWildInstance& instance) {
  constexpr std::array kFitted = {2, 4, 6, 8, 10, 11, 14, 15, 17, 19, 21};
  return std::ranges::count(kFitted, instance.function) > 0;
}

}  // namespace stratopt
