// The stratifier alone: the mean of u v over the unit square.

#include <cmath>
#include <cstddef>
#include <iostream>
#include <vector>

#include "stratopt/sampling/nested_grid.h"

int main() {
  stratopt::NestedGrid grid(/*dimension=*/2, /*seed=*/0);
  std::vector<double> values(1024);
  std::vector<double> points(2 * values.size());
  grid.Fill(0, points);
  for (size_t i = 0; i < values.size(); ++i) {
    values[i] = points[2 * i] * points[2 * i + 1];
  }

  const stratopt::Estimate estimate = grid.Summarize(values);
  std::cout << estimate.mean << " +/- " << estimate.standard_error() << "\n";
  return std::abs(estimate.mean - 0.25) < 5 * estimate.standard_error() ? 0 : 1;
}
