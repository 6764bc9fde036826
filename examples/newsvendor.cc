// How much stock should a shop buy at 5 to sell at 9, when demand is lognormal?
//
//   tools/bazelw run //examples:newsvendor

#include <algorithm>
#include <iostream>
#include <span>

#include "stratopt/solvers/minimize.h"

int main() {
  const stratopt::Problem problem{
      .objective =
          [](std::span<const double> x, stratopt::Scenario& scenario) {
            const double demand = scenario.input(0);
            return 5 * x[0] - 9 * std::min(x[0], demand);
          },
      .start = {100},
      .lower = {0},
      .inputs = stratopt::Independent({stratopt::Lognormal(4, 0.5)})};

  const absl::StatusOr<stratopt::Result> result =
      stratopt::Minimize(problem, {.budget = 2000});
  if (!result.ok()) {
    std::cerr << result.status() << "\n";
    return 1;
  }
  std::cout << "buy " << result->x[0] << " for a mean cost of "
            << result->estimate << " +/- " << result->standard_error << "\n";
}
