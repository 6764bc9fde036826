#include "stratopt/problems/schittkowski.h"

namespace stratopt {
namespace {

constexpr size_t kDimension = 64;

double SumOverPairs(std::span<const double> x) {
  double sum = 0;
  for (size_t i = 0; i < x.size(); i += 2) {
    const double gap = x[i + 1] - x[i];
    const double term = 10 * gap * gap + (1 - x[i]) * (1 - x[i]);
    sum += (term * term) * (term * term);
  }
  return sum;
}

}  // namespace

TestProblem Schittkowski(double sigma) {
  std::vector<double> start(kDimension, 1);
  for (size_t i = 0; i < kDimension; i += 2) start[i] = 3;
  return {
      .problem = {.objective =
                      [sigma](std::span<const double> x, Scenario& scenario) {
                        return SumOverPairs(x) +
                               scenario.stream().Normal(0, sigma);
                      },
                  .start = start,
                  .noise = Noise::kIndependent},
      .budget = 128000,
      .best_known = std::vector(kDimension, 1.0)};
}

}  // namespace stratopt
