#ifndef STRATOPT_PROBLEMS_SIMULATOR_OPTIONS_H_
#define STRATOPT_PROBLEMS_SIMULATOR_OPTIONS_H_

#include <atomic>
#include <functional>
#include <optional>
#include <string>

namespace stratopt {

struct SimulatorOptions {
  // A shell command, or the path of a program. No value ever passes through the
  // shell.
  std::string command;

  // A call that takes longer fails, and the program is restarted.
  std::optional<double> timeout_seconds;

  // Abandons the calls in progress when set; use the flag given to Minimize.
  const std::atomic<bool>* cancel = nullptr;

  // Told when a call with no timeout is taking unusually long.
  std::function<void(const std::string&)> notify;
};

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SIMULATOR_OPTIONS_H_
