#include "stratopt/solvers/auto/subproblem/merit.h"

#include <algorithm>
#include <cmath>

#include "stratopt/sampling/quantiles.h"
#include "stratopt/sampling/scores.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

// Even a constraint that does not bind has this price, so that breaking it
// counts.
constexpr double kLeastPrice = 0.3;
// The merit is the Lagrangian, and this share of each multiplier for missing a
// limit on either side.
constexpr double kSlack = 0.2;
// A quadratic program leaves a tenth of this as a violation.
constexpr double kLeastMargin = 1e-5;

}  // namespace

bool InQuestion(const ResponseModel& response, const Vector& u) {
  const ResponseModel::Traits& traits = response.traits();
  return traits.noisy && !traits.flat &&
         (traits.equality || response.Value(u) + 3 * response.Error(u) > 0);
}

ArrayXd Margins(const Responses& responses, const Vector& u,
                const Caution& caution) {
  ArrayXd margins = ArrayXd::Zero(std::ssize(responses));
  double near = 0;
  for (Index i = 1; i < margins.size(); ++i) {
    const ResponseModel& response = *responses[i];
    if (response.traits().equality || response.traits().flat) continue;
    margins[i] = std::max(kLeastMargin, response.Error(u));
    if (response.traits().noisy && response.Value(u) + 3 * margins[i] > 0) {
      ++near;
    }
  }
  // The constraints that might be broken share the risk.
  const double z = NormalQuantile(1 - caution.risk / std::max(1.0, near));
  for (Index i = 1; i < margins.size(); ++i) {
    const ResponseModel& response = *responses[i];
    if (response.traits().noisy) {
      margins[i] *=
          StudentQuantile(z, std::clamp(response.traits().freedom, 3.0, 1e6));
    }
    if (margins[i] > kLeastMargin && caution.reach < HUGE_VAL) {
      margins[i] = std::min(
          margins[i], caution.reach * response.ExpandAt(0 * u).gradient.norm());
    }
  }
  return margins;
}

Merit::Merit(const Responses& responses)
    : prices(ArrayXd::Constant(std::ssize(responses), kLeastPrice)),
      margins(ArrayXd::Zero(prices.size())),
      equal(prices.size()),
      credits(margins) {
  for (Index i = 0; i < equal.size(); ++i) {
    equal[i] = responses[i]->traits().equality;
  }
}

double Merit::Penalty(const ArrayXd& values) const {
  return (prices * equal.select(values.abs(), values.max(0)))
      .tail(values.size() - 1)
      .sum();
}

void Merit::Price(const ArrayXd& multipliers) {
  prices = ((1 + kSlack) * multipliers.abs()).max(kLeastPrice);
  credits = equal.select(0.0, (1 - kSlack) * multipliers);
}

double Merit::Credit(const ArrayXd& values) const {
  return (credits > 0)
      .select(credits * values.min(0).max(-1e3), 0.0)
      .tail(values.size() - 1)
      .sum();
}

}  // namespace stratopt::internal
