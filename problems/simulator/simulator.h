// A program in any language as an objective. docs/simulators.md describes what
// it must read and print.

#ifndef STRATOPT_PROBLEMS_SIMULATOR_SIMULATOR_H_
#define STRATOPT_PROBLEMS_SIMULATOR_SIMULATOR_H_

#include <functional>
#include <span>

#include "stratopt/problems/scenario.h"
#include "stratopt/problems/simulator/options.h"

namespace stratopt {

// For Problem::objective. It runs one copy of the program for each thread that
// calls it, and ends them all when its last copy is destroyed.
std::function<double(std::span<const double>, Scenario&)> SimulatorObjective(
    SimulatorOptions options);

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SIMULATOR_SIMULATOR_H_
