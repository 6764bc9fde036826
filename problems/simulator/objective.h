// What the public adapter and the command share.

#ifndef STRATOPT_PROBLEMS_SIMULATOR_OBJECTIVE_H_
#define STRATOPT_PROBLEMS_SIMULATOR_OBJECTIVE_H_

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "stratopt/problems/scenario.h"
#include "stratopt/problems/simulator/options.h"
#include "stratopt/problems/simulator/supervisor_options.h"

namespace stratopt {

// What the user calls these options.
struct SimulatorOptionNames {
  const char* command = "command";
  const char* template_folder = "template_folder";
  const char* log_folder = "log_folder";
};

// Checks the options, and makes the folder for the logs.
absl::Status PrepareSimulator(const SimulatorOptions& options,
                              const SimulatorOptionNames& names);

// As SimulatorObjective, for options that have been prepared.
std::function<double(std::span<const double>, Scenario&)> SupervisedObjective(
    SupervisorOptions options);

// An error for a category that cannot be sent as one word.
absl::Status CheckWords(const std::vector<std::vector<std::string>>& choices);

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SIMULATOR_OBJECTIVE_H_
