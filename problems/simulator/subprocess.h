#ifndef STRATOPT_PROBLEMS_SIMULATOR_SUBPROCESS_H_
#define STRATOPT_PROBLEMS_SIMULATOR_SUBPROCESS_H_

#include <sys/types.h>

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/base/descriptor.h"

namespace stratopt {

// A child process that never blocks its parent. Its stdout is a terminal, so
// that it flushes each line, and its stderr is drained. Destroying the object
// kills the process and everything that it started.
class Subprocess {
 public:
  // `environment` holds NAME=value entries that override the parent's.
  static absl::StatusOr<std::unique_ptr<Subprocess>> Start(
      std::vector<std::string> arguments, std::vector<std::string> environment);

  Subprocess(const Subprocess&) = delete;
  Subprocess& operator=(const Subprocess&) = delete;
  ~Subprocess();

  // Queues text for its stdin.
  void Send(absl::string_view text);
  void CloseInput();
  // How much of what was sent it has not read.
  size_t UnreadBytes() const;

  // Moves data in both directions, waiting up to `patience` for some to move.
  void Exchange(std::chrono::milliseconds patience);

  // What it has printed and the caller has not yet removed.
  std::string& output() { return output_; }
  // The end of its stderr.
  std::string& errors() { return errors_; }

  // Whether it has ended and its output has all been read.
  bool finished() const { return ending_.has_value(); }
  // For a finished process: "exited with status 3", or the signal.
  const std::string& ending() const { return *ending_; }
  bool succeeded() const { return succeeded_; }

 private:
  Subprocess() = default;
  void Write();
  bool Read(Descriptor& from, std::string& to);
  void CheckForExit();

  pid_t pid_ = -1;
  Descriptor input_;
  // Holding the far end too means that a write never raises SIGPIPE.
  Descriptor input_far_end_;
  Descriptor terminal_;
  Descriptor error_pipe_;
  std::string unsent_;
  std::string output_;
  std::string errors_;
  std::optional<std::string> ending_;
  bool succeeded_ = false;
};

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SIMULATOR_SUBPROCESS_H_
