// Cor-CFD alone: the slope of 10 sin(x) + noise at 0.

#include <cmath>
#include <iostream>

#include "stratopt/sampling/cor_cfd.h"

int main() {
  constexpr int kPairs = 1000;
  stratopt::Stream noise(/*seed=*/0);
  absl::StatusOr<stratopt::CorCfd> slope =
      stratopt::CorCfd::Create(0, stratopt::PilotSteps(/*scale=*/2, kPairs));
  if (!slope.ok()) return 1;
  slope->AddPairs([&](double x) { return 10 * std::sin(x) + noise.Normal(); },
                  kPairs);

  const stratopt::CorCfdEstimate estimate = slope->estimate();
  std::cout << estimate.derivative << " at a step of " << estimate.step << "\n";
  return std::abs(estimate.derivative - 10) <
                 5 * std::sqrt(estimate.sample_variance / kPairs)
             ? 0
             : 1;
}
