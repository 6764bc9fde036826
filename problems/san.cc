#include "stratopt/problems/san.h"

#include <algorithm>
#include <array>
#include <utility>

#include "stratopt/sampling/marginal.h"

namespace stratopt {
namespace {

// Sorted by tail, so one pass finds the longest path.
constexpr std::array<std::pair<int, int>, 13> kArcs = {{{1, 2},
                                                        {1, 3},
                                                        {2, 3},
                                                        {2, 4},
                                                        {2, 6},
                                                        {3, 6},
                                                        {4, 5},
                                                        {4, 7},
                                                        {5, 6},
                                                        {5, 8},
                                                        {6, 9},
                                                        {7, 8},
                                                        {8, 9}}};

double Objective(std::span<const double> x, Scenario& scenario) {
  std::array<double, 10> reached{};
  double cost = 0;
  for (size_t arc = 0; arc < kArcs.size(); ++arc) {
    const auto [tail, head] = kArcs[arc];
    reached[head] =
        std::max(reached[head], reached[tail] + x[arc] * scenario.input(arc));
    cost += 1 / x[arc];
  }
  return reached.back() + cost;
}

}  // namespace

TestProblem San() {
  return {.problem = {.objective = Objective,
                      .start = std::vector(kArcs.size(), 8.0),
                      .lower = {0.01},
                      .inputs = Independent(
                          std::vector(kArcs.size(), Exponential(1))),
                      .noise = Noise::kInputsOnly},
          .budget = 10000,
          .best_known = {1.0367, 1.923, 1.7339, 1.1428, 2.058, 1.5474, 1.3213,
                         1.5081, 1.5792, 1.5678, 1.2237, 1.5046, 1.2764}};
}

}  // namespace stratopt
