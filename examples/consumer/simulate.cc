// The simulator adapter alone: a shell loop that doubles x.

#include <iostream>
#include <vector>

#include "stratopt/problems/scenario.h"
#include "stratopt/problems/simulator/simulator.h"

int main() {
  const auto simulator = stratopt::SimulatorObjective(
      {.command = "while read seed x; do echo $((2 * x)); done",
       .timeout_seconds = 60});
  if (!simulator.ok()) return 1;

  stratopt::Scenario scenario(/*key=*/0, /*number=*/0);
  const double value = (*simulator)(std::vector<double>{21}, scenario);
  std::cout << value << scenario.failure() << "\n";
  return value == 42 ? 0 : 1;
}
