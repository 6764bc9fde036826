#include "stratopt/problems/mm1_queue.h"

#include <algorithm>

namespace stratopt {
namespace {

constexpr int kWarmUp = 20;
constexpr int kMeasured = 50;

double Cost(std::span<const double> x, Scenario& scenario) {
  const double mean_service = 1 / std::max(x[0], 0.001);
  Stream& stream = scenario.stream();
  double sojourn = 0;
  double total = 0;
  for (int customer = 0; customer < kWarmUp + kMeasured; ++customer) {
    const double wait = std::max(0.0, sojourn - stream.Exponential(1 / 1.5));
    sojourn = wait + stream.Exponential(mean_service);
    if (customer >= kWarmUp) total += sojourn;
  }
  return total / kMeasured + 0.1 * x[0] * x[0];
}

}  // namespace

TestProblem Mm1Queue() {
  return {.problem = {.objective = Cost, .start = {5}, .lower = {0}},
          .budget = 1000,
          .best_known = {2.8255}};
}

}  // namespace stratopt
