#include "stratopt/problems/quartic.h"

namespace stratopt {

TestProblem Quartic(double sigma) {
  return {
      .problem = {.objective =
                      [sigma](std::span<const double> x, Scenario& scenario) {
                        return x[0] * x[0] * x[0] * x[0] +
                               scenario.stream().Normal(0, sigma);
                      },
                  .start = {30},
                  .lower = {-50},
                  .upper = {50},
                  .noise = Noise::kIndependent},
      .budget = 2000,
      .best_known = {0}};
}

}  // namespace stratopt
