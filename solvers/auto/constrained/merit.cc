#include "stratopt/solvers/auto/constrained/merit.h"

#include <algorithm>

#include "stratopt/sampling/quantiles.h"
#include "stratopt/sampling/scores.h"

namespace stratopt::internal {

using Eigen::ArrayXd;
using Eigen::Index;
using Role = ResponseModel::Role;

double Merit::operator()(const ArrayXd& values) const {
  const ArrayXd violations =
      equal.select(values.abs(), (values + margins).max(0));
  const Index count = values.size() - 1;
  return values[0] + (prices.tail(count) * violations.tail(count)).sum();
}

ArrayXd Margins(const OutputModels& models, const Vector& u,
                const Caution& caution) {
  ArrayXd errors = ArrayXd::Zero(models.size());
  int near = 0;
  for (Index i = 1; i < models.size(); ++i) {
    if (models[i].role() == Role::kEquality) continue;
    errors[i] = models[i].Error(u);
    if (models[i].noisy() && models[i].Value(u) + 3 * errors[i] > 0) ++near;
  }
  // The constraints that might be broken share the risk.
  const double z = NormalQuantile(1 - caution.risk / std::max(1, near));
  ArrayXd margins(models.size());
  for (Index i = 0; i < models.size(); ++i) {
    const ResponseModel& model = models[i];
    margins[i] = errors[i] *
                 (model.noisy() ? StudentQuantile(
                                      z, std::clamp(model.freedom(), 3.0, 1e6))
                                : 1);
    if (margins[i] > 0 && caution.reach < HUGE_VAL) {
      margins[i] = std::min(margins[i],
                            caution.reach * model.ExpandAt(u).gradient.norm());
    }
  }
  if (caution.corrections.size() == 0) return margins;
  return caution.corrections.isNaN().select(margins, caution.corrections);
}

}  // namespace stratopt::internal
