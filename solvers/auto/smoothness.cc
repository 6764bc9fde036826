#include "stratopt/solvers/auto/smoothness.h"

#include <cmath>
namespace stratopt {
namespace {

constexpr double kWeight = 0.2;
constexpr double kSmoothShare = 0.7;
constexpr double kSettledShare = 0.85;
// Half a probe bends a quarter as much on a parabola, less on anything steeper,
// and about as much in noise.
constexpr double kMostHalfBend = 0.28;
constexpr double kRounding = 1e-6;

}  // namespace

void Smoothness::Observe(const Sample& center, std::span<const Sample> pair,
                         std::span<const Sample> half_pair) {
  for (size_t i = 0; i + 1 < center.values.size(); i += 2) {
    const auto bend = [&](std::span<const Sample> ends, size_t k) {
      return ends[0].values[k] + ends[1].values[k] - 2 * center.values[k];
    };
    const double noise = bend(pair, i) - bend(pair, i + 1);
    // A failed call, or a bend that both scenarios share, says nothing.
    if (!(std::abs(noise) > kRounding * std::abs(bend(pair, i)))) continue;
    const double ratio = (bend(half_pair, i) - bend(half_pair, i + 1)) / noise;
    const bool looks_smooth = ratio > kRounding && ratio < kMostHalfBend;
    share_ = std::lerp(share_, looks_smooth ? 1.0 : 0.0, kWeight);
  }
  const bool settled = share_ <= 0.5 || share_ > kSettledShare;
  interval_ = settled ? 2 * interval_ : 1;
  steps_to_test_ = interval_ - 1;
}

bool Smoothness::smooth() const { return share_ > kSmoothShare; }

}  // namespace stratopt
