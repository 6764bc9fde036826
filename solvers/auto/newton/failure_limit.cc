#include "stratopt/solvers/auto/newton/failure_limit.h"

#include <algorithm>
#include <cmath>

namespace stratopt::internal {

void FailureLimit::Track(const Reading& reading, const Vector& x,
                         const Ellipsoid& ellipsoid, double count) {
  // The memory lengthens as the iterate settles.
  total_ += count;
  count_ = std::min(count_ + count, 4 * count + total_ / 4);
  const double weight = count / count_;
  share_ = std::lerp(share_, reading.failure_share, weight);
  center_ += weight * (x - center_);
  gradient_ +=
      weight * (ellipsoid.Gradient(reading.failure_slopes) - gradient_);
}

double FailureLimit::Restrict(const Vector& x, const Ellipsoid& ellipsoid,
                              double most, Vector& step) {
  if (count_ == 0) return 0;
  const Vector slopes = ellipsoid.radii().transpose() * gradient_;
  const auto dimension = static_cast<double>(slopes.size());
  const double variance = std::max(share_ * (1 - share_), 0.1) / count_;
  // Transient failures that do not depend on x give slopes of pure noise.
  const double by_chance =
      variance / 2 * (dimension + 4 * std::sqrt(dimension));
  if (slopes.squaredNorm() < (binding_ ? by_chance / 4 : by_chance)) return 0;
  // Two standard errors short of a half, and never nearer than a fresh sample
  // could tell.
  const double limit =
      std::min(most, 0.5 - std::clamp(2 * std::sqrt(variance), 0.11, 0.25));
  const double excess =
      share_ + gradient_.dot(x - center_) + slopes.dot(step) - limit;
  if (excess > 0) {
    const double along = slopes.normalized().dot(step);
    step -= std::min(excess / slopes.norm(), along + 1) * slopes.normalized();
  }
  binding_ = binding_ || excess > 0;
  return binding_ && excess > -limit / 2 ? slopes.norm() : 0;
}

}  // namespace stratopt::internal
