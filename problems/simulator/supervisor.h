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
#include "stratopt/problems/simulator/options.h"
#include "stratopt/problems/simulator/subprocess.h"

namespace stratopt {

// What the protocols share: starting the program, waiting for it and saying
// what went wrong. Safe to use from several threads.
class Supervisor {
 public:
  explicit Supervisor(SimulatorOptions options);

  const SimulatorOptions& options() const { return options_; }

  // For the file protocol, `path` is the last argument and `seed` is in the
  // environment.
  absl::StatusOr<std::unique_ptr<Subprocess>> Start(
      const std::string& path = "", int32_t seed = 0) const;

  // Waits until `done` or the process finishes. An error is a phrase that
  // follows "the simulator".
  absl::Status Await(Subprocess& process, absl::string_view request,
                     absl::FunctionRef<bool()> done);

  // The full message for a failed call. `process` may be null.
  std::string Explain(absl::string_view what_happened,
                      absl::string_view request, Subprocess* process) const;

  // The point and the inputs, as both protocols send them.
  static std::string Numbers(std::span<const double> x,
                             const Scenario& scenario);

  // Returns the objective, and gives `scenario` the other outputs. A value that
  // is not finite fails the call.
  double Deliver(const std::vector<double>& values, absl::string_view request,
                 Subprocess& process, Scenario& scenario) const;

 private:
  void NoteLongWait(double seconds, absl::string_view request,
                    Subprocess& process);

  SimulatorOptions options_;
  // Raised past every wait seen, so a slow simulator is not reported each time.
  std::atomic<double> notable_seconds_ = 10;
};

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SIMULATOR_SUPERVISOR_H_
