#include "stratopt/solvers/auto/reading.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace stratopt {
namespace {

// Rises above the centre, for each half of the scenarios.
using Halves = std::array<double, 2>;

// A half with no usable call copies the other. NaN if neither has one.
Halves Rises(const Sample& probe, const Sample& center) {
  std::array<RunningMoments, 2> halves;
  for (int64_t i = 0; probe.feasible() && i < probe.size(); ++i) {
    halves[2 * i / probe.size()].Add(probe.values[i] - center.values[i]);
  }
  return {halves[halves[0].count() > 0 ? 0 : 1].mean(),
          halves[halves[1].count() > 0 ? 1 : 0].mean()};
}

Halves Wall(const Halves& opposite, double level) {
  const double height =
      2 * std::max(level, std::abs(opposite[0] + opposite[1]) / 2);
  return {height, height};
}

}  // namespace

Reading::Reading(std::span<const Sample> samples, double level)
    : slopes(std::ssize(samples) / 2), bends(slopes.size()) {
  Eigen::ArrayXd slope_errors(slopes.size());
  Eigen::ArrayXd bend_errors(slopes.size());
  for (Eigen::Index j = 0; j < slopes.size(); ++j) {
    Halves up = Rises(samples[2 * j + 1], samples[0]);
    Halves down = Rises(samples[2 * j + 2], samples[0]);
    const Halves wall = Wall(std::isnan(up[0]) ? down : up, level);
    for (Halves* side : {&up, &down}) {
      if (!std::isnan(side->front())) continue;
      *side = wall;
      met_infeasible = true;
    }
    const Halves odd = {(up[0] - down[0]) / 2, (up[1] - down[1]) / 2};
    const Halves even = {up[0] + down[0], up[1] + down[1]};
    slopes[j] = (odd[0] + odd[1]) / 2;
    bends[j] = (even[0] + even[1]) / 2;
    slope_errors[j] = (odd[0] - odd[1]) / 2;
    bend_errors[j] = (even[0] - even[1]) / 2;
  }
  value_noise =
      samples[0].moments.count() > 1 ? samples[0].moments.variance() : 0;
  const auto count = static_cast<double>(samples[0].size());
  noise = {count * slope_errors.square().mean(),
           count * std::pow(bend_errors.mean(), 2),
           count * (bend_errors - bend_errors.mean()).square().mean()};
}

}  // namespace stratopt
