#ifndef STRATOPT_PROBLEMS_SIMULATOR_SUPERVISOR_OPTIONS_H_
#define STRATOPT_PROBLEMS_SIMULATOR_SUPERVISOR_OPTIONS_H_

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "stratopt/problems/simulator/options.h"

namespace stratopt {

// The public options, and those that only the command needs.
struct SupervisorOptions : SimulatorOptions {
  // Abandons the calls in progress, as `cancel` does.
  std::optional<std::chrono::steady_clock::time_point> deadline;

  // The first value of STRATOPT_WORKER.
  int first_worker = 0;
  // The program does not inherit variables whose names start with these.
  std::vector<std::string> hidden_variables;

  // Under kFile, whether the answer is always in the point's file's name plus
  // ".output".
  bool answers_in_file = false;
  // Under kFile, whether a first line that is an answer goes before the last,
  // as in NOMAD.
  bool answers_first = false;
  // Empty, or for each number of a reply whether it may be anything at all.
  std::vector<bool> optional_outputs;
};

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SIMULATOR_SUPERVISOR_OPTIONS_H_
