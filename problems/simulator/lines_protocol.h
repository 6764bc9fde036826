#ifndef STRATOPT_PROBLEMS_SIMULATOR_LINES_PROTOCOL_H_
#define STRATOPT_PROBLEMS_SIMULATOR_LINES_PROTOCOL_H_

#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "stratopt/problems/scenario.h"
#include "stratopt/problems/simulator/options.h"
#include "stratopt/problems/simulator/subprocess.h"
#include "stratopt/problems/simulator/supervisor.h"

namespace stratopt {

// Long-lived workers that read "seed x... inputs..." on a line and answer with
// their outputs on a line. A worker that misbehaves is replaced.
class LinesProtocol {
 public:
  explicit LinesProtocol(SimulatorOptions options)
      : supervisor_(std::move(options)) {}
  ~LinesProtocol();

  double Call(std::span<const double> x, Scenario& scenario);

 private:
  std::unique_ptr<Subprocess> TakeIdleWorker();
  absl::StatusOr<std::vector<double>> Ask(Subprocess& worker,
                                          const std::string& request);
  absl::StatusOr<std::vector<double>> Parse(const std::string& line) const;

  Supervisor supervisor_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Subprocess>> idle_;
};

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SIMULATOR_LINES_PROTOCOL_H_
