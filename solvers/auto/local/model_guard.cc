#include "stratopt/solvers/auto/local/model_guard.h"

#include <algorithm>

namespace stratopt::internal {

void ModelGuard::Track(double noise, double freedom) {
  noise_ = noise;
  // Two standard errors. The noise may also grow in truth, so the bound yields.
  least_noise_ =
      std::fmin(1.01 * least_noise_, noise * (1 + 2 / std::sqrt(2 * freedom)));
}

void ModelGuard::NoteRadiusFactor(double radius_factor) {
  shrunk_ =
      noise_ <= least_noise_ ? 1 : std::fmin(1.0, shrunk_ * radius_factor);
  if (shrunk_ < 0.1) least_noise_ = noise_;
}

double ModelGuard::Alarm() const {
  return 2 * std::log(std::fmax(1.0, noise_ / least_noise_));
}

bool ModelGuard::Admits(double value, double calls) {
  const double margin =
      3 * std::min(least_noise_, 2 * noise_) / std::sqrt(calls);
  if (value - margin <= ceiling_) {
    ceiling_ = std::min(ceiling_, value + margin);
    return true;
  }
  // The ceiling may rest on one lucky call, so it yields too.
  ceiling_ += std::min((value - ceiling_) / 10, margin);
  return false;
}

}  // namespace stratopt::internal
