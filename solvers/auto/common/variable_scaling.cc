#include "stratopt/solvers/auto/common/variable_scaling.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

namespace stratopt::internal {
namespace {

using Eigen::Index;

// Sizes are known to within about this factor.
constexpr double kDecade = 10;

}  // namespace

Vector SizesAt(const SearchSpace& space, const Vector& x) {
  Vector sizes = space.given_start().cwiseAbs().cwiseMax(x.cwiseAbs());
  for (Index i = 0; i < sizes.size(); ++i) {
    const double lower = space.box().lower[i];
    const double upper = space.box().upper[i];
    const double width = upper - lower;
    if (sizes[i] < 1e-12 * std::min(width, space.length())) {
      sizes[i] = space.length();
    }
    // Where the sign may change, a small start only stands for about zero.
    if (lower < 0 && upper > 0 && width < HUGE_VAL) {
      sizes[i] = std::max(sizes[i], 1.0);
    }
    if (width < HUGE_VAL) sizes[i] = std::min(width, kDecade * sizes[i]);
    if (space.proportional()[i]) sizes[i] = 2 * x[i];
  }
  return sizes;
}

VariableScaling::VariableScaling(const SearchSpace& space, Oracle& oracle,
                                 const AutoSettings& settings)
    : space_(space),
      settings_(settings),
      oracle_(oracle),
      sizes_(SizesAt(space, space.given_start())),
      matters_(space.dimension()),
      tests_(space.dimension()) {}

bool VariableScaling::Enlarge(Index variable) {
  const double most =
      std::min(space_.length(),
               space_.box().upper[variable] - space_.box().lower[variable]);
  if (2 * kDecade * sizes_[variable] > most) return false;
  // Halfway on a log scale reaches any size in a few tries.
  sizes_[variable] = std::max(kDecade * sizes_[variable],
                              std::sqrt(sizes_[variable]) * std::sqrt(most));
  return true;
}

Vector VariableScaling::Extents(const Vector& x, double factor) const {
  return (factor * (sizes_ + (x - space_.start()).cwiseAbs()))
      .cwiseMin(space_.box().upper - space_.box().lower)
      .cwiseMin(1e3 * space_.longest_step());
}

Task<Vector> VariableScaling::Pull(Vector x) {
  for (Index i = 0; i < x.size(); ++i) {
    const double start = space_.start()[i];
    if (matters_[i] ||
        std::abs(x[i] - start) <= settings_.common.free_range * sizes_[i]) {
      continue;
    }
    matters_[i] = co_await Matters(x, i);
    if (!matters_[i] && !oracle_.interrupted()) x[i] = start;
  }
  co_return x;
}

Task<bool> VariableScaling::Matters(const Vector& x, Index variable) {
  const double start = space_.start()[variable];
  std::array points = {x, x};
  points[1][variable] = start;
  if (!noise_.noisy()) {
    const std::vector<double> values = co_await oracle_.Values(points);
    co_return values[0] != values[1] || std::isinf(values[0]);
  }
  if (tests_[variable] == settings_.common.most_tests) co_return false;
  const bool common = noise_.objective() == NoiseFound::kCommon;
  const int test = tests_[variable]++;
  if (!common) {
    points[0][variable] = start + std::ldexp(x[variable] - start, 2 * test);
  }
  const int64_t count = (common ? 1 : 3) * (test + 1);
  const std::vector<Sample> samples = co_await oracle_.Samples(points, count);
  if (oracle_.interrupted()) co_return false;
  const Estimate effect = Difference(samples[0], samples[1]);
  if (common) co_return effect.mean != 0;
  if (std::abs(effect.mean) <=
      settings_.common.significant_errors * effect.standard_error()) {
    co_return false;
  }
  // An effect that shows only so far out says that the size was wrong.
  sizes_[variable] *= std::ldexp(1, 2 * test);
  co_return true;
}

}  // namespace stratopt::internal
