#include "stratopt/problems/simulator/simulator.h"

#include <memory>
#include <utility>

#include "stratopt/problems/simulator/lines_protocol.h"

namespace stratopt {

std::function<double(std::span<const double>, Scenario&)> SimulatorObjective(
    SimulatorOptions options) {
  return std::bind_front(&LinesProtocol::Call,
                         std::make_shared<LinesProtocol>(std::move(options)));
}

}  // namespace stratopt
