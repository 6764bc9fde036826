#include "stratopt/problems/ss_inventory.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace stratopt {
namespace {

constexpr int kWarmUpPeriods = 20;
constexpr int kDays = 120;

// 1 + Poisson(6), by inversion.
int LeadTime(double u) {
  int days = 1;
  for (double mass = std::exp(-6.0); (u -= mass) > 0 && days < kDays; ++days) {
    mass *= 6.0 / days;
  }
  return days;
}

double MeanDailyCost(std::span<const double> x, Scenario& scenario) {
  Stream& stream = scenario.stream();
  std::array<double, kDays> arriving{};
  double stock = x[0];
  double position = x[0];  // Stock plus what is on order.
  double total = 0;
  for (int day = 0; day < kDays; ++day) {
    const double demand = stream.Exponential(100);
    // Drawn every day, so that policies which order on other days stay in step.
    const double lead_draw = stream.Uniform();
    stock += arriving[day];
    double cost = 4 * std::max(0.0, demand - std::max(0.0, stock));
    stock -= demand;
    position -= demand;
    cost += std::max(0.0, stock);
    if (position < x[0]) {
      const double order = x[0] + x[1] - position;
      const int due = day + LeadTime(lead_draw);
      if (due < kDays) arriving[due] += order;
      position += order;
      cost += 36 + 2 * order;
    }
    if (day >= kWarmUpPeriods) total += cost;
  }
  return total / (kDays - kWarmUpPeriods);
}

}  // namespace

TestProblem SsInventory() {
  return {.problem = {.objective = MeanDailyCost,
                      .start = {600, 600},
                      .lower = {0}},
          .budget = 1000,
          .best_known = {606.97, 112.12}};
}

}  // namespace stratopt
