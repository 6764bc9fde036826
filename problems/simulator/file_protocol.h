#ifndef STRATOPT_PROBLEMS_SIMULATOR_FILE_PROTOCOL_H_
#define STRATOPT_PROBLEMS_SIMULATOR_FILE_PROTOCOL_H_

#include <atomic>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "stratopt/problems/scenario.h"
#include "stratopt/problems/simulator/options.h"
#include "stratopt/problems/simulator/supervisor.h"

namespace stratopt {

// A process for each call, as NOMAD runs a black box: its argument is the path
// of a file holding "x... inputs...", its seed is in STRATOPT_SEED, and its
// last line of output has the outputs.
class FileProtocol {
 public:
  explicit FileProtocol(SimulatorOptions options)
      : supervisor_(std::move(options)) {}

  double Call(std::span<const double> x, Scenario& scenario);

 private:
  absl::StatusOr<std::vector<double>> Parse(const std::string& output);

  Supervisor supervisor_;
  std::atomic<bool> warned_ = false;
};

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SIMULATOR_FILE_PROTOCOL_H_
