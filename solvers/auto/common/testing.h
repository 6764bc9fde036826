// Lets a test drive the parts of `auto` inside a real run.

#ifndef STRATOPT_SOLVERS_AUTO_COMMON_TESTING_H_
#define STRATOPT_SOLVERS_AUTO_COMMON_TESTING_H_

#include <functional>
#include <optional>
#include <vector>

#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/run/definition.h"
#include "stratopt/solvers/testing.h"

namespace stratopt::internal {

// Makes the calls that a search asks for, and gives its value.
template <typename Value>
Value Finish(const Context& context, Task<Value> task) {
  context.search.Drive(task);
  return task.await_resume();
}

// Calls `body` in place of the search, once the start has given a value.
inline void WithContext(const Problem& problem, const Options& options,
                        const std::function<void(Context&)>& body) {
  struct Scripted : AutoOptions {
    std::function<void(Context&)> body;
  };
  const auto run = [](const Scripted& scripted, Search& search) {
    const AutoSettings settings;
    Oracle oracle(search);
    VariableScaling scaling(search.space(), oracle, settings);
    Context context = {search, scripted, settings, oracle, scaling};
    Finish(context, oracle.Open());
    context.offer = [](const Candidate&) {};
    scripted.body(context);
    return search.Interruption();
  };
  const Solver solver =
      DefineSolver<Scripted>({.name = "scripted",
                              .summary = "",
                              .describe = [](Scripted&, OptionTable&) {},
                              .run = run},
                             {{.rescale = false}, body});
  EXPECT_EQ(Minimize(problem, solver, options).status(), absl::OkStatus());
}

// Iterates until the method hands over or the budget is spent.
inline std::optional<Handover> RunToTheEnd(Context& context, Method& method) {
  std::optional<Handover> handover;
  while (!handover && context.running()) {
    handover = Finish(context, method.Iterate());
  }
  return handover;
}

// As an external simulator is given: nothing says what its noise is.
template <typename Objective>
Problem Undeclared(const Objective& objective,
                   const std::vector<double>& start) {
  return {.objective = objective, .start = start, .noise = Noise::kDetect};
}

inline Problem Within(Problem problem, double lower, double upper) {
  problem.lower = {lower};
  problem.upper = {upper};
  return problem;
}

inline double Normal(Scenario& scenario) { return scenario.stream().Normal(); }

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_COMMON_TESTING_H_
