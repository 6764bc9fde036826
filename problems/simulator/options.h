#ifndef STRATOPT_PROBLEMS_SIMULATOR_OPTIONS_H_
#define STRATOPT_PROBLEMS_SIMULATOR_OPTIONS_H_

#include <atomic>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"

namespace stratopt {

enum class SimulatorProtocol {
  // One process per worker, with a line for each request and each answer.
  kLines,
  // One process per call, given the path of a file that holds the point.
  kFile,
};

struct SimulatorOptions {
  // A shell command, or the path of a program. No value ever passes through the
  // shell. Under kFile, {} stands for the point's file; without it the path is
  // appended.
  std::string command;
  SimulatorProtocol protocol = SimulatorProtocol::kLines;

  // How many numbers a reply must have: the size of Problem::outputs. The first
  // is the objective. With 0 there is one, and a last line under kFile may have
  // more after it.
  size_t outputs = 0;

  // A call that takes longer fails, and the program is restarted.
  std::optional<double> timeout_seconds;

  // Abandons the calls in progress once it is true. Give Minimize the same one.
  const std::atomic<bool>* cancel = nullptr;

  // Told, from any thread, of what looks wrong but does not fail a call.
  std::function<void(const std::string&)> on_warning;

  // Told, from any thread, of a fault that says nothing about the point: a full
  // disk, say, or a command that only echoes its input. It should set `cancel`;
  // otherwise the run goes on, and takes the call for a failure at that point.
  std::function<void(const absl::Status&)> on_fault;

  // If set, each worker runs in a private copy of this folder.
  std::string template_folder;
  // If set, each worker's stderr is appended to a file in this folder, which is
  // made if need be.
  std::string log_folder;

  // How long it has to end after its input is closed, and again after SIGTERM.
  double grace_seconds = 5;

  // Empty, or Variable::choices for each variable. The program is then sent a
  // category's name in place of its index, so none may have a space.
  std::vector<std::vector<std::string>> choices;
};

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SIMULATOR_OPTIONS_H_
