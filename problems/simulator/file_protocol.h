#ifndef STRATOPT_PROBLEMS_SIMULATOR_FILE_PROTOCOL_H_
#define STRATOPT_PROBLEMS_SIMULATOR_FILE_PROTOCOL_H_

#include <atomic>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "stratopt/problems/scenario.h"
#include "stratopt/problems/simulator/supervisor.h"
#include "stratopt/problems/simulator/supervisor_options.h"

namespace stratopt {

// A process for each call, as NOMAD runs a black box: its argument is the path
// of a file holding "x... inputs...", its seed is in STRATOPT_SEED, and its
// last line of output has the outputs, or else a file named as that one plus
// ".output".
class FileProtocol {
 public:
  explicit FileProtocol(SupervisorOptions options);

  double Call(std::span<const double> x, Scenario& scenario);

 private:
  absl::StatusOr<std::vector<double>> Run(Worker& worker,
                                          const std::string& point,
                                          const std::string& request,
                                          int32_t seed);
  // `first` is the first line of `output`, which may have lost it since.
  absl::StatusOr<std::vector<double>> Parse(const std::string& output,
                                            const std::string& first);
  // An error if a program other than the simulator seems to have been given the
  // file.
  absl::Status CheckForEcho(const std::string& output,
                            const std::string& point);

  Supervisor supervisor_;
  // The program that the path is appended to, if the command has several.
  std::string last_program_;
  bool ends_in_pipe_ = false;
  std::atomic<bool> may_echo_;
  std::atomic<bool> warned_ = false;
  std::atomic<bool> answered_first_ = false;
};

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SIMULATOR_FILE_PROTOCOL_H_
