#include "stratopt/problems/simulator/simulator.h"

#include <csignal>
#include <utility>

#include "stratopt/base/status_macros.h"
#include "stratopt/problems/simulator/objective.h"

namespace stratopt {

absl::StatusOr<SimulatorFunction> SimulatorObjective(SimulatorOptions options) {
  if (struct sigaction action = {}; sigaction(SIGCHLD, nullptr, &action) == 0 &&
                                    action.sa_handler == SIG_IGN) {
    return absl::FailedPreconditionError(
        "this process ignores SIGCHLD, so a simulator that fails could pass "
        "for one that worked");
  }
  STRATOPT_RETURN_IF_ERROR(PrepareSimulator(options, {}));
  return SupervisedObjective({std::move(options)});
}

}  // namespace stratopt
