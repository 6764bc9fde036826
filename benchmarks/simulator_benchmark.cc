// What it costs to drive another process. With --serve=MICROSECONDS, this
// program is itself a simulator that sleeps that long for each call.

#include <unistd.h>

#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <string>
#include <thread>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "benchmark/benchmark.h"
#include "stratopt/problems/simulator/simulator.h"
#include "stratopt/sampling/stream.h"
#include "stratopt/solvers/auto/auto.h"
#include "stratopt/solvers/run_solver.h"

namespace stratopt {
namespace {

void Serve(int microseconds) {
  Stream pace(getpid());
  std::array<char, 4096> line;
  while (std::fgets(line.data(), line.size(), stdin) != nullptr) {
    char* rest = nullptr;
    Stream stream(std::strtoull(line.data(), &rest, 10));
    double sum = 0;
    for (int i = 0; i < 2; ++i) {
      sum += std::pow(std::strtod(rest, &rest) - stream.Normal(), 2);
    }
    // A negative time makes one call in ten take ten times as long.
    const int factor = microseconds >= 0 ? 1 : pace.Uniform() < 0.1 ? -10 : -1;
    std::this_thread::sleep_for(
        std::chrono::microseconds(factor * microseconds));
    std::printf("%.17g\n", sum);
    std::fflush(stdout);
  }
}

Problem Simulator(int microseconds, size_t variables = 2) {
  const std::string self = std::filesystem::read_symlink("/proc/self/exe");
  return {.objective = SimulatorObjective(
                           {.command = absl::StrCat(
                                "exec '", self, "' --serve=", microseconds)})
                           .value(),
          .start = std::vector(variables, 1.0)};
}

// The same simulator behind two plain pipes, with blocking calls and no checks.
void BarePipeRoundTrip(benchmark::State& state) {
  std::array<int, 2> requests{};
  std::array<int, 2> replies{};
  if (pipe(requests.data()) != 0 || pipe(replies.data()) != 0) std::abort();
  std::fflush(stdout);
  if (fork() == 0) {
    dup2(requests[0], STDIN_FILENO);
    dup2(replies[1], STDOUT_FILENO);
    close(requests[1]);
    Serve(0);
    _exit(0);
  }
  const std::string request = "123456789 1 1\n";
  std::array<char, 64> reply;
  for ([[maybe_unused]] auto step : state) {
    if (write(requests[1], request.data(), request.size()) < 0 ||
        read(replies[0], reply.data(), reply.size()) <= 0) {
      std::abort();
    }
  }
  for (const int file : {requests[0], requests[1], replies[0], replies[1]}) {
    close(file);
  }
}
BENCHMARK(BarePipeRoundTrip)->UseRealTime();

void LinesRoundTrip(benchmark::State& state) {
  const Problem problem = Simulator(0);
  for ([[maybe_unused]] auto step : state) {
    Scenario scenario(0, 0);
    benchmark::DoNotOptimize(problem.objective(problem.start, scenario));
  }
}
BENCHMARK(LinesRoundTrip)->UseRealTime();

void MillisecondCalls(benchmark::State& state) {
  const Problem problem = Simulator(1000);
  const std::string path = std::filesystem::temp_directory_path() /
                           absl::StrCat("stratopt-benchmark-", getpid());
  for ([[maybe_unused]] auto step : state) {
    Minimize(problem, Auto(),
             {.budget = 3000, .journal = {state.range(0) == 1 ? path : ""}})
        .IgnoreError();
    std::filesystem::remove(path);
  }
}
BENCHMARK(MillisecondCalls)
    ->ArgName("journal")
    ->Arg(0)
    ->Arg(1)
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);

// Solves of a simulator that sleeps 20 ms. The time for one worker is the same
// per call whatever the batches, so it is measured on fewer calls.
void Workers(benchmark::State& state) {
  const Problem problem = Simulator(20000, state.range(1));
  int64_t calls = 0;
  for ([[maybe_unused]] auto step : state) {
    calls += Minimize(problem, Auto({.scenarios = state.range(2)}),
                      {.budget = state.range(0) == 1 ? 200 : 2000,
                       .threads = state.range(0)})
                 ->oracle_calls;
  }
  state.SetItemsProcessed(calls);
}
BENCHMARK(Workers)
    ->ArgNames({"workers", "d", "scenarios"})
    ->Args({1, 2, 1})
    ->Args({8, 2, 1})
    ->Args({8, 2, 8})
    ->Args({8, 13, 1})
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);

// Solves of a simulator that sleeps 20 ms, but 200 ms in one call of ten.
void UnevenCalls(benchmark::State& state) {
  const Problem problem = Simulator(-20000);
  int64_t calls = 0;
  for ([[maybe_unused]] auto step : state) {
    calls += Minimize(problem, Auto(),
                      {.budget = 2000,
                       .threads = state.range(0),
                       .batch = state.range(1)})
                 ->oracle_calls;
  }
  state.SetItemsProcessed(calls);
}
BENCHMARK(UnevenCalls)
    ->ArgNames({"workers", "batch"})
    ->Args({1, 1})
    ->Args({8, 1})
    ->Args({8, 8})
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace stratopt

int main(int argc, char** argv) {
  if (absl::string_view flag = argc == 2 ? argv[1] : "";
      absl::ConsumePrefix(&flag, "--serve=")) {
    stratopt::Serve(std::stoi(std::string(flag)));
    return 0;
  }
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
