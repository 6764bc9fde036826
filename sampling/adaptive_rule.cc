#include "stratopt/sampling/adaptive_rule.h"

#include <algorithm>
#include <cmath>

namespace stratopt {
namespace {

// Far beyond any budget, and safe to double.
int64_t CeilSize(double size) {
  return static_cast<int64_t>(std::ceil(std::min(0x1p60, size)));
}

}  // namespace

int64_t AdaptiveRule::MinimumSize() const {
  return std::max<int64_t>(2, CeilSize(lambda));
}

double AdaptiveRule::Tolerance() const {
  return kappa * std::pow(radius, power) / std::sqrt(lambda);
}

bool AdaptiveRule::IsMet(const Estimate& estimate) const {
  return estimate.standard_error() <= Tolerance();
}

int64_t AdaptiveRule::NextSize(int64_t size, const Estimate& estimate,
                               double growth) const {
  const double excess = estimate.standard_error() / Tolerance();
  // Written so that a NaN excess gives the full growth.
  const double factor = std::min(growth, excess * excess);
  return std::max(size + 1, CeilSize(factor * static_cast<double>(size)));
}

}  // namespace stratopt
