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

struct Launch {
  std::vector<std::string> arguments;
  // NAME=value entries that override the parent's.
  std::vector<std::string> environment;
  // The starts of the parent's entries that it does not get.
  std::vector<std::string> hidden;
  // Where it runs; empty for the parent's folder.
  std::string folder;
  // A descriptor that gets all of its stderr, or -1.
  int log = -1;
  // From SIGTERM to SIGKILL.
  double grace_seconds = 0;
};

// A child process that never blocks its parent. Its stdout is a terminal, so
// that it flushes each line, and its stderr is drained. Destroying the object
// ends the process and everything that it started, but for a daemon that it
// left behind when it finished by itself.
class Subprocess {
 public:
  // The descriptors that one holds while it runs.
  static constexpr int kDescriptors = 4;

  static absl::StatusOr<std::unique_ptr<Subprocess>> Start(Launch launch);

  Subprocess(const Subprocess&) = delete;
  Subprocess& operator=(const Subprocess&) = delete;
  ~Subprocess();

  // Queues text for its stdin.
  void Send(absl::string_view text);
  // Once all of that is sent.
  void CloseInput();
  // How much of what was sent it has not read.
  size_t UnreadBytes() const;

  // Whether it has read everything and can do nothing until it gets more.
  bool Starved() const;

  // Sends SIGTERM, so that several can have their grace at once.
  void Terminate();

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

  std::vector<pid_t> Survivors() const;
  void Signal(int number) const;

  pid_t pid_ = -1;
  // An entry in its environment, by which its descendants are known.
  std::string mark_;
  int log_ = -1;
  double grace_seconds_ = 0;
  std::optional<std::chrono::steady_clock::time_point> terminated_at_;
  bool cut_short_ = false;
  std::vector<pid_t> survivors_;
  bool closing_ = false;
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
