#include "stratopt/problems/simulator/simulator.h"

#include <utility>

#include "stratopt/base/status_macros.h"
#include "stratopt/problems/simulator/objective.h"

namespace stratopt {

absl::StatusOr<SimulatorFunction> SimulatorObjective(SimulatorOptions options) {
  STRATOPT_RETURN_IF_ERROR(PrepareSimulator(options, {}));
  return SupervisedObjective({std::move(options)});
}

}  // namespace stratopt
