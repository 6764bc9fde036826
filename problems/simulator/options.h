#ifndef STRATOPT_PROBLEMS_SIMULATOR_OPTIONS_H_
#define STRATOPT_PROBLEMS_SIMULATOR_OPTIONS_H_

#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"

namespace stratopt {

enum class Protocol {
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
  Protocol protocol = Protocol::kLines;

  // How many numbers a reply must have. The first is the objective. With 0
  // there is one, and a last line under kFile may have more after it.
  size_t outputs = 0;

  // A call that takes longer fails, and the program is restarted.
  std::optional<double> timeout_seconds;

  // Either abandons the calls in progress; use those given to Minimize.
  const std::atomic<bool>* cancel = nullptr;
  std::optional<std::chrono::steady_clock::time_point> deadline;

  // Told of anything that looks wrong but does not fail a call.
  std::function<void(const std::string&)> notify;

  // Told of a fault that is not the simulator's, such as a full disk, or of a
  // command that cannot be right. It should cancel the run, so that the call is
  // not taken for a failure.
  std::function<void(const absl::Status&)> abort;

  // Whether to warn of workers that seem to overwrite each other's files.
  bool watches_for_clashes = true;

  // If set, each worker runs in a private copy of this folder.
  std::string template_folder;
  // If set, each worker's stderr is appended to a file in this folder.
  std::string log_folder;
  // The first value of STRATOPT_WORKER.
  int first_worker = 0;
  // The program does not inherit variables whose names start with these.
  std::vector<std::string> hidden_variables;

  // How long it has to end after its input is closed, and again after SIGTERM.
  double grace_seconds = 5;

  // Under kFile, whether the answer is always in the point's file's name plus
  // ".output".
  bool answers_in_file = false;
};

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SIMULATOR_OPTIONS_H_
