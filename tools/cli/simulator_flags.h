#ifndef STRATOPT_TOOLS_CLI_SIMULATOR_FLAGS_H_
#define STRATOPT_TOOLS_CLI_SIMULATOR_FLAGS_H_

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "stratopt/base/option_table.h"
#include "stratopt/problems/simulator/supervisor_options.h"

namespace stratopt {

// The flags that say how to run a simulator.
class SimulatorFlags {
 public:
  // For a process that is one of several: the SupervisorOptions of these names.
  static void SetSurroundings(int first_worker,
                              std::vector<std::string> hidden_variables);

  // Those that mean nothing without --simulator.
  static std::vector<std::string> Names() {
    return {"protocol", "timeout", "grace", "template", "log-dir"};
  }

  void AddTo(OptionTable& flags);
  SupervisorOptions& options() { return options_; }
  const SupervisorOptions& options() const { return options_; }

  // What tells its calls from another simulator's.
  std::string Label() const;

  // Checks the flags, and makes room for this many workers.
  absl::StatusOr<SupervisorOptions> Prepare(const std::set<std::string>& given,
                                            int64_t workers) const;

 private:
  SupervisorOptions options_;
};

}  // namespace stratopt

#endif  // STRATOPT_TOOLS_CLI_SIMULATOR_FLAGS_H_
