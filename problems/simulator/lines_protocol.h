#ifndef STRATOPT_PROBLEMS_SIMULATOR_LINES_PROTOCOL_H_
#define STRATOPT_PROBLEMS_SIMULATOR_LINES_PROTOCOL_H_

#include <atomic>
#include <span>
#include <string>
#include <vector>

#include "stratopt/problems/scenario.h"
#include "stratopt/problems/simulator/subprocess.h"
#include "stratopt/problems/simulator/supervisor.h"
#include "stratopt/problems/simulator/supervisor_options.h"

namespace stratopt {

// Long-lived workers that read "seed x... inputs..." on a line and answer with
// their outputs on a line. A worker that misbehaves is replaced.
class LinesProtocol {
 public:
  explicit LinesProtocol(SupervisorOptions options)
      : supervisor_(std::move(options)) {}

  double Call(std::span<const double> x, Scenario& scenario);

 private:
  absl::StatusOr<std::vector<double>> Ask(Subprocess& worker,
                                          const std::string& request);
  // Returns whether its input had to be closed.
  absl::StatusOr<bool> AwaitLine(Subprocess& worker,
                                 const std::string& request);
  absl::StatusOr<std::vector<double>> Parse(const std::string& line) const;
  size_t MostBytes() const;

  Supervisor supervisor_;
  // Whether the program answers only once its input has ended.
  std::atomic<bool> one_shot_ = false;
};

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SIMULATOR_LINES_PROTOCOL_H_
