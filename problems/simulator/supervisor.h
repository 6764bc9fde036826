#ifndef STRATOPT_PROBLEMS_SIMULATOR_SUPERVISOR_H_
#define STRATOPT_PROBLEMS_SIMULATOR_SUPERVISOR_H_

#include <atomic>
#include <chrono>
#include <span>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "stratopt/problems/scenario.h"
#include "stratopt/problems/simulator/subprocess.h"
#include "stratopt/problems/simulator/supervisor_options.h"
#include "stratopt/problems/simulator/workers.h"

namespace stratopt {

// What the protocols share: starting the program, waiting for it and saying
// what went wrong. Safe to use from several threads.
class Supervisor {
 public:
  explicit Supervisor(SupervisorOptions options);

  const SupervisorOptions& options() const { return options_; }

  // What a protocol does in a call. An error is a phrase that follows "the
  // simulator", or is kUnavailable for a fault of ours, or kFailedPrecondition
  // for a command that cannot be right.
  using Attempt =
      absl::FunctionRef<absl::StatusOr<std::vector<double>>(Worker&)>;

  // Makes a call on an idle worker. Returns the objective, and gives `scenario`
  // the other outputs or the failure. The worker's process is ended unless it
  // answered and is still running.
  double Call(absl::string_view request, Scenario& scenario, Attempt attempt);

  // For the file protocol, `path` is the point's file and `seed` is in the
  // environment.
  absl::Status Start(Worker& worker, const std::string& path = "",
                     int32_t seed = 0) const;

  // Waits until `done` or the process finishes. `done` is told the seconds so
  // far.
  absl::Status Await(Subprocess& process, absl::string_view request,
                     absl::FunctionRef<bool(double)> done);

  void Notify(const std::string& message) const {
    if (options_.on_warning) options_.on_warning(message);
  }

  // The point and the inputs, as both protocols send them: in plain decimals,
  // unless that would take over twenty zeros, and categories by name.
  std::string Words(std::span<const double> x, const Scenario& scenario) const;

 private:
  // The full message for a failed call. `process` may be null.
  std::string Explain(absl::string_view what_happened,
                      absl::string_view request, Subprocess* process) const;
  double Fail(const absl::Status& status, absl::string_view request,
              Subprocess* process, Scenario& scenario) const;
  // What to say of a request that got no answer.
  const char* SilenceHint() const;
  std::string Script(const Worker& worker, bool has_file) const;
  void NoteLongWait(double seconds, absl::string_view request,
                    Subprocess& process);

  SupervisorOptions options_;
  Workers workers_{options_};
  std::atomic<bool> answered_ = false;
  // Raised past every wait seen, so a slow simulator is not reported each time.
  std::atomic<double> notable_seconds_ = 10;
};

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SIMULATOR_SUPERVISOR_H_
