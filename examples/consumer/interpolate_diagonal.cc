// DQ-SPIM and its step: a separable bowl in 100 variables, from 201 values.

#include <cmath>
#include <iostream>
#include <vector>

#include "stratopt/models/dq_spim.h"
#include "stratopt/models/neighborhood.h"
#include "stratopt/models/trust_region_step.h"

namespace {

double Bowl(const std::vector<double>& x) {
  double sum = 0;
  for (const double value : x) sum += (value - 1) * (value - 1);
  return sum;
}

}  // namespace

int main() {
  const stratopt::Neighborhood region = {
      .center = std::vector<double>(100), .radius = 20, .upper = {0.5}};
  const auto points = stratopt::DqSpimPoints(region).value();
  std::vector<double> values;
  values.reserve(points.size());
  for (const std::vector<double>& x : points) values.push_back(Bowl(x));

  const auto model = stratopt::FitDqSpim(points, values).value();
  const auto next = stratopt::TrustRegionStep(model, region).value();
  std::cout << "the bounds allow " << Bowl(next.x) << "\n";

  // Bad input is a status, not a crash.
  values.pop_back();
  const auto refused = stratopt::FitDqSpim(points, values);
  std::cout << refused.status() << "\n";
  return std::abs(Bowl(next.x) - 25) < 1e-9 && !refused.ok() ? 0 : 1;
}
