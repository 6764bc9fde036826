// A program in any language as an objective. docs/simulators.md describes what
// it must read and print.
//
//   absl::StatusOr<SimulatorFunction> simulator =
//       SimulatorObjective({.command = "python3 model.py"});
//   const Problem problem = {.objective = *simulator, .start = {1, 1}};
//
// It is for Linux. The program starts at the first call, one copy for each call
// that is made at once, and they all end when the objective's last copy is
// destroyed. A call that crashes, times out or prints no number returns NaN,
// and Scenario::failure() says why. Messages call two options by the command's
// flags, --outputs and --template.
//
// Your process must not ignore SIGCHLD, since the program's exit status would
// then be lost.

#ifndef STRATOPT_PROBLEMS_SIMULATOR_SIMULATOR_H_
#define STRATOPT_PROBLEMS_SIMULATOR_SIMULATOR_H_

#include <functional>
#include <span>

#include "absl/status/statusor.h"
#include "stratopt/problems/scenario.h"
#include "stratopt/problems/simulator/options.h"

namespace stratopt {

// The type of Problem::objective.
using SimulatorFunction =
    std::function<double(std::span<const double> x, Scenario& scenario)>;

// An error names the option that is wrong.
absl::StatusOr<SimulatorFunction> SimulatorObjective(SimulatorOptions options);

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SIMULATOR_SIMULATOR_H_
