// What a solve costs beyond its calls, and how it scales over threads.

#include <chrono>
#include <vector>

#include "benchmark/benchmark.h"
#include "stratopt/problems/san.h"
#include "stratopt/sampling/quantiles.h"
#include "stratopt/sampling/stream.h"
#include "stratopt/solvers/astro_df/astro_df.h"
#include "stratopt/solvers/catalogue.h"
#include "stratopt/solvers/run_solver.h"

namespace stratopt {
namespace {

// Each call draws its own inputs, the quickest way that this library offers.
void BareSanCalls(benchmark::State& state) {
  const Problem problem = San().problem;
  Stream stream(0);
  std::vector<double> inputs(problem.start.size());
  for ([[maybe_unused]] auto step : state) {
    stream.Fill(inputs);
    ExponentialQuantiles(inputs);
    Scenario scenario(0, 0, inputs);
    benchmark::DoNotOptimize(problem.objective(problem.start, scenario));
  }
  state.SetItemsProcessed(state.iterations());
}
BENCHMARK(BareSanCalls);

// Reports calls per second over whole solves.
void Solve(benchmark::State& state, const Problem& problem,
           const Solver& solver, Options options) {
  // The explanation is no part of a solver's time.
  options.explain = false;
  int64_t calls = 0;
  for ([[maybe_unused]] auto step : state) {
    calls += Minimize(problem, solver, options)->oracle_calls;
    ++options.seed;
  }
  state.SetItemsProcessed(calls);
}

void SolveSan(benchmark::State& state) {
  Solve(state, San().problem, StratifiedAstroDf(), {.budget = 10000});
}
BENCHMARK(SolveSan)->Unit(benchmark::kMillisecond);

// Nearly all of this time is the solver's own, and should grow no faster than
// d.
void Overhead(benchmark::State& state, const char* name) {
  const int64_t dimension = state.range(0);
  const Problem problem = {
      .objective =
          [](std::span<const double> x, Scenario& scenario) {
            return x.front() * x.front() + x.back() * x.back() +
                   scenario.stream().Normal();
          },
      .start = std::vector(dimension, 3.0),
      .noise = Noise::kIndependent};
  Solve(state, problem, *FindSolver(name)->make(), {.budget = 200 * dimension});
}

void Dimensions(benchmark::internal::Benchmark* family) {
  family->ArgName("d")->Arg(10)->Arg(100)->Arg(1000)->Unit(
      benchmark::kMillisecond);
}
BENCHMARK_CAPTURE(Overhead, auto, "auto") -> Apply(Dimensions) -> Arg(200);
BENCHMARK_CAPTURE(Overhead, diagonal, "astro-df-diagonal")->Apply(Dimensions);
BENCHMARK_CAPTURE(Overhead, adadfo, "adadfo")->Apply(Dimensions);
BENCHMARK_CAPTURE(Overhead, gdds, "gdds")->Apply(Dimensions);

// san, padded by a busy wait. With no wait, san and the two clock readings take
// about 100 ns.
void Threads(benchmark::State& state) {
  const std::chrono::nanoseconds duration(state.range(0));
  Problem problem = San().problem;
  problem.objective = [duration, san = problem.objective](
                          std::span<const double> x, Scenario& scenario) {
    const auto end = std::chrono::steady_clock::now() + duration;
    const double value = san(x, scenario);
    while (std::chrono::steady_clock::now() < end) {
    }
    return value;
  };
  Solve(state, problem, StratifiedAstroDf(),
        {.budget = 10000, .threads = state.range(1)});
}
BENCHMARK(Threads)
    ->ArgsProduct({{0, 50000}, {1, 2}})
    ->ArgNames({"wait_ns", "threads"})
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace stratopt

BENCHMARK_MAIN();
