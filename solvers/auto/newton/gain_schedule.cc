#include "stratopt/solvers/auto/newton/gain_schedule.h"

#include <algorithm>
#include <cmath>

namespace stratopt::internal {

double GainSchedule::Gain(int64_t count) const {
  const double each =
      anneal_ ? std::pow(1 + (scenarios_ + 1) / settings_.newton.gain_delay,
                         -settings_.newton.gain_decay)
              : 0.1;
  return std::min(1.0, static_cast<double>(count) * each);
}

int64_t GainSchedule::LeastCount() const {
  constexpr int64_t kLargest = 32;
  int64_t count = 1;
  while (count < kLargest && Gain(2 * count) < settings_.newton.small_gain) {
    count *= 2;
  }
  return count;
}

double GainSchedule::Signal(double mean_square, double noise,
                            double freedom) const {
  // A false alarm is likelier while the noise is hardly known, and costs more
  // the more has been averaged.
  const double threshold =
      std::pow(settings_.newton.signal_ratio, 1 + kFewDegrees / freedom) *
      std::cbrt(1 + scenarios_) * noise;
  return mean_square > threshold ? 1 - threshold / mean_square : 0;
}

double GainSchedule::Advance(double added, double signal) {
  scenarios_ =
      scenarios_ * (1 - signal / settings_.newton.signal_forgetting) + added;
  return (settings_.newton.recency + 1) * added /
         (scenarios_ + settings_.newton.recency * added);
}

}  // namespace stratopt::internal
