#ifndef STRATOPT_PROBLEMS_SIMULATOR_FILE_PROTOCOL_H_
#define STRATOPT_PROBLEMS_SIMULATOR_FILE_PROTOCOL_H_

#include <span>
#include <utility>

#include "stratopt/problems/scenario.h"
#include "stratopt/problems/simulator/options.h"
#include "stratopt/problems/simulator/supervisor.h"

namespace stratopt {

// A process for each call, as NOMAD runs a black box: its argument is the path
// of a file holding "x... inputs...", its seed is in STRATOPT_SEED, and the
// first number on its last line of output is the value.
class FileProtocol {
 public:
  explicit FileProtocol(SimulatorOptions options)
      : supervisor_(std::move(options)) {}

  double Call(std::span<const double> x, Scenario& scenario);

 private:
  Supervisor supervisor_;
};

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SIMULATOR_FILE_PROTOCOL_H_
