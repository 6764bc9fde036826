// SPIM and its step, in a trust-region method of this project's own.

#include <cmath>
#include <iostream>
#include <vector>

#include "stratopt/models/neighborhood.h"
#include "stratopt/models/spim.h"
#include "stratopt/models/trust_region_step.h"

namespace {

double Valley(const std::vector<double>& x) {
  return 100 * std::pow(x[1] - x[0] * x[0], 2) + std::pow(1 - x[0], 2);
}

}  // namespace

int main() {
  stratopt::Neighborhood region = {.center = {-1.2, 1}, .radius = 0.1};
  while (region.radius > 1e-5) {
    const auto points = stratopt::SpimPoints(/*degree=*/2, region).value();
    if (stratopt::SpimPoisedness(points, region).value() > 10) return 1;
    std::vector<double> values;
    values.reserve(points.size());
    for (const std::vector<double>& x : points) values.push_back(Valley(x));

    const auto model = stratopt::FitSpim(points, values).value();
    const auto next = stratopt::TrustRegionStep(model, region).value();
    const bool success =
        values[0] - Valley(next.x) > 0.1 * next.predicted_decrease;
    if (success) region.center = next.x;
    region.radius *= success ? 1.1 : 0.5;
  }
  std::cout << region.center[0] << " " << region.center[1] << "\n";
  return Valley(region.center) < 1e-6 ? 0 : 1;
}
