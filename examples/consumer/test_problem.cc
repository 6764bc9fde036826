// A built-in problem alone, as a solver of this project's own would call it.

#include <cstdint>
#include <iostream>
#include <vector>

#include "stratopt/problems/built_in.h"
#include "stratopt/problems/problem.h"
#include "stratopt/problems/scenario.h"
#include "stratopt/sampling/stream.h"

namespace {

double Mean(const stratopt::Problem& problem, const std::vector<double>& x) {
  constexpr int64_t kCalls = 1000;
  stratopt::Stream stream(/*seed=*/0);
  std::vector<double> uniforms(problem.inputs.uniform_count());
  std::vector<double> inputs(problem.inputs.input_count());
  double sum = 0;
  for (int64_t number = 0; number < kCalls; ++number) {
    stream.Fill(uniforms);
    problem.inputs.Apply(uniforms, inputs);
    stratopt::Scenario scenario(/*key=*/0, number, inputs);
    sum += problem.objective(x, scenario);
  }
  return sum / kCalls;
}

}  // namespace

int main() {
  const auto test = stratopt::BuiltInProblem("san").value();
  const double start = Mean(test.problem, test.problem.start);
  const double best = Mean(test.problem, test.best_known);
  std::cout << start << " at the start, " << best << " at the best\n";
  return best < start / 2 ? 0 : 1;
}
