#include "stratopt/problems/simulator/simulator.h"

#include <memory>
#include <utility>

#include "stratopt/problems/simulator/file_protocol.h"
#include "stratopt/problems/simulator/lines_protocol.h"

namespace stratopt {

std::function<double(std::span<const double>, Scenario&)> SimulatorObjective(
    SimulatorOptions options) {
  if (options.protocol == Protocol::kFile) {
    return std::bind_front(&FileProtocol::Call,
                           std::make_shared<FileProtocol>(std::move(options)));
  }
  return std::bind_front(&LinesProtocol::Call,
                         std::make_shared<LinesProtocol>(std::move(options)));
}

}  // namespace stratopt
