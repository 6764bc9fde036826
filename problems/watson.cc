#include "stratopt/problems/watson.h"

#include "stratopt/base/status_macros.h"
#include "stratopt/sampling/marginal.h"

namespace stratopt {
namespace {

double SumOfSquares(std::span<const double> x, Scenario& scenario) {
  constexpr int kNodes = 29;
  const auto noisy = [&](size_t j) { return x[j] * scenario.input(j); };
  const double last = noisy(1) - noisy(0) * noisy(0) - 1;
  double sum = noisy(0) * noisy(0) + last * last;
  for (int node = 1; node <= kNodes; ++node) {
    // Horner's rule for the polynomial with these coefficients, and its slope.
    const double t = static_cast<double>(node) / kNodes;
    double value = 0;
    double slope = 0;
    for (size_t j = x.size(); j-- > 0;) {
      slope = slope * t + value;
      value = value * t + noisy(j);
    }
    const double residual = slope - value * value - 1;
    sum += residual * residual;
  }
  return sum;
}

}  // namespace

TestProblem Watson(size_t dimension) {
  if (dimension < 2 || dimension > 31) {
    return {
        .problem = {.objective = SumOfSquares,
                    .start = {0.5, 0.5},
                    .inputs = Invalid("watson has from 2 to 31 variables, not ",
                                      dimension)}};
  }
  TestProblem watson = {
      .problem = {.objective = SumOfSquares,
                  .start = std::vector(dimension, 0.5),
                  .inputs = Independent(std::vector(dimension, Normal(1, 0.1))),
                  .noise = Noise::kInputsOnly},
      .budget = 50000};
  if (dimension == 10) {
    watson.best_known = {-0.0918, 0.9391, 0.1194, 0.0719, 0.0799,
                         0.0547,  0.0377, 0.0275, 0.0183, 0.0054};
  }
  return watson;
}

}  // namespace stratopt
