// Minimize, beside a header of this project's own called models/box.h.

#include "stratopt/solvers/minimize.h"

#include <cmath>
#include <iostream>
#include <span>

#include "models/box.h"

int main() {
  const stratopt::Problem problem{
      .objective =
          [](std::span<const double> x, stratopt::Scenario& scenario) {
            return BoxArea(x[0]) * scenario.stream().Uniform(0.9, 1.1);
          },
      .start = {3},
      .lower = {0.1}};
  const absl::StatusOr<stratopt::Result> result =
      stratopt::Minimize(problem, {.budget = 500});
  if (!result.ok()) return 1;
  std::cout << "the best side is " << result->x[0] << "\n";
  return std::abs(result->x[0] - 1) < 0.01 ? 0 : 1;
}
