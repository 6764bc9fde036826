#ifndef STRATOPT_PROBLEMS_SIMULATOR_OPTIONS_H_
#define STRATOPT_PROBLEMS_SIMULATOR_OPTIONS_H_

#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>

namespace stratopt {

enum class Protocol {
  // One process per worker, with a line for each request and each answer.
  kLines,
  // One process per call, given the path of a file that holds the point.
  kFile,
};

struct SimulatorOptions {
  // A shell command, or the path of a program. No value ever passes through the
  // shell.
  std::string command;
  Protocol protocol = Protocol::kLines;

  // How many numbers a reply must have. The first is the objective. With 0
  // there is one, and a last line under kFile may have more after it.
  size_t outputs = 0;

  // A call that takes longer fails, and the program is restarted.
  std::optional<double> timeout_seconds;

  // Either abandons the calls in progress; use those given to Minimize.
  const std::atomic<bool>* cancel = nullptr;
  std::optional<std::chrono::steady_clock::time_point> deadline;

  // Told when a call with no timeout is taking unusually long, or when numbers
  // in a reply are passed over.
  std::function<void(const std::string&)> notify;
};

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SIMULATOR_OPTIONS_H_
