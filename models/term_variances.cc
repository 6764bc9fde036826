#include "stratopt/models/term_variances.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace stratopt::internal {
namespace {

constexpr double kTiny = 1e-12;

}  // namespace

PerTerm TermVariances::Smooth() {
  PerTerm variances = PerTerm::Zero();
  variances.head<4>() << 0.1, 0.1, 0.01, 0.001;
  return variances;
}

void TermVariances::Use(Term term, bool used, double first) {
  if (!used) values_[term] = 0;
  if (used && !(values_[term] > 0)) values_[term] = first;
}

std::optional<Surrogate> TermVariances::Fit(const Evidence& evidence,
                                            double curvature) {
  for (int attempt = 0; attempt <= 8; ++attempt) {
    Surrogate surrogate(evidence, curvature, values_);
    if (surrogate.ok()) return surrogate;
    values_[kRough] = 100 * values_[kRough] + kTiny;
    if (attempt > 0) values_.segment<2>(kCubic) /= 100;
  }
  return std::nullopt;
}

bool TermVariances::Learn(const Surrogate::Shares& shares, bool noisy) {
  // A variance changes by at most this factor at a time, and is kept where it
  // explains this much, since from far below that it could not recover.
  constexpr double kMostChange = 4;
  constexpr double kLeastShare = 0.1;
  const auto& [expected, seen] = shares;
  if (!expected.allFinite() || !seen.allFinite()) return false;
  // Noise hides the higher terms, but their bias would still mislead.
  PerTerm lean = PerTerm::Ones();
  if (noisy) lean.segment<2>(kCubic) = rules_.higher_order_lean;
  const PerTerm factors =
      ((seen + rules_.inertia * lean) / (expected + rules_.inertia))
          .max(kLeastShare / (expected + kTiny))
          .min(kMostChange)
          .max(1 / kMostChange);
  // A term that the evidence cannot show at all must not grow for ever.
  values_ = (values_ * factors).min(1 / kTiny);
  return (factors >= kMostChange && seen > kMostChange).any();
}

void TermVariances::FloorHessianVariance(const Matrix& hessian) {
  const auto dimension = static_cast<double>(hessian.rows());
  const double size = hessian.norm() / std::sqrt(dimension);
  values_.head<2>() = values_.head<2>().max(
      std::pow(rules_.hessian_error * size, 2) / dimension);
}

void TermVariances::Rescale(double radius_factor, double unit) {
  const double square = radius_factor * radius_factor;
  const double fourth = square * square;
  const PerTerm by_length = {fourth, fourth, fourth * square, fourth * fourth,
                             1,      square, fourth,          fourth * square,
                             square, 1,      unit * unit};
  values_ = values_ * by_length / (unit * unit);
}

void DiscountOutlier(Eigen::Index observation, double most,
                     Evidence& evidence) {
  double& value = evidence.values[observation];
  if (!(std::abs(value) > most)) return;
  const double size =
      most *
      (1 + std::log1p(std::log(std::min(std::abs(value) / most, 1e300))));
  value = std::copysign(size, value);
  evidence.extra_variances[observation] = (size - most) * (size - most);
}

}  // namespace stratopt::internal
