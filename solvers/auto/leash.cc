#include "stratopt/solvers/auto/leash.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace stratopt::internal {
namespace {

using Eigen::Index;

// Sizes are known to within about this factor.
constexpr double kDecade = 10;
// In sizes, how far a variable may go on trust.
constexpr double kFreeRange = 2;
// Under independent noise each test of a variable looks four times as far.
constexpr int kMostTests = 8;
constexpr double kSignificantErrors = 5;

}  // namespace

Leash::Leash(const SearchSpace& space, Oracle& oracle)
    : space_(space),
      oracle_(oracle),
      sizes_(space.given_start().cwiseAbs()),
      matters_(space.dimension()),
      tests_(space.dimension()) {
  for (Index i = 0; i < sizes_.size(); ++i) {
    const double width = space.box().upper[i] - space.box().lower[i];
    if (sizes_[i] == 0) sizes_[i] = space.length();
    if (width < HUGE_VAL) sizes_[i] = std::min(width, kDecade * sizes_[i]);
  }
}

bool Leash::Enlarge(Index variable) {
  const double most =
      std::min(space_.length(),
               space_.box().upper[variable] - space_.box().lower[variable]);
  if (2 * kDecade * sizes_[variable] > most) return false;
  // Halfway on a log scale reaches any size in a few tries.
  sizes_[variable] = std::max(kDecade * sizes_[variable],
                              std::sqrt(sizes_[variable]) * std::sqrt(most));
  return true;
}

Vector Leash::Extents(const Vector& x, double factor) const {
  return (factor * (sizes_ + (x - space_.start()).cwiseAbs()))
      .cwiseMin(space_.box().upper - space_.box().lower)
      .cwiseMin(1e3 * space_.longest_step());
}

Vector Leash::Pull(Vector x) {
  for (Index i = 0; i < x.size(); ++i) {
    const double start = space_.start()[i];
    if (matters_[i] || std::abs(x[i] - start) <= kFreeRange * sizes_[i]) {
      continue;
    }
    matters_[i] = Matters(x, i);
    if (!matters_[i] && !oracle_.interrupted()) x[i] = start;
  }
  return x;
}

bool Leash::Matters(const Vector& x, Index variable) {
  const double start = space_.start()[variable];
  std::array points = {x, x};
  points[1][variable] = start;
  if (!oracle_.noisy()) {
    const std::vector<double> values = oracle_.Values(points);
    return values[0] != values[1] || std::isinf(values[0]);
  }
  if (tests_[variable] == kMostTests) return false;
  const bool common = oracle_.noise() == NoiseKind::kCommon;
  const int test = tests_[variable]++;
  if (!common) {
    points[0][variable] = start + std::ldexp(x[variable] - start, 2 * test);
  }
  const int64_t count = (common ? 1 : 3) * (test + 1);
  const std::vector<Sample> samples =
      oracle_.Samples(points, oracle_.NextScenarios(count), count);
  if (oracle_.interrupted()) return false;
  const Estimate effect = Difference(samples[0], samples[1]);
  if (common) return effect.mean != 0;
  if (std::abs(effect.mean) <= kSignificantErrors * effect.standard_error()) {
    return false;
  }
  // An effect that shows only so far out says that the size was wrong.
  sizes_[variable] *= std::ldexp(1, 2 * test);
  return true;
}

}  // namespace stratopt::internal
