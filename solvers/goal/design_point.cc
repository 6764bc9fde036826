#include "stratopt/solvers/goal/design_point.h"

namespace stratopt::internal {

DesignPoint EmptyPoint(const Vector& x, Eigen::Index responses) {
  return {x, Eigen::ArrayXd::Constant(responses, NAN),
          Eigen::ArrayXd::Constant(responses, NAN), 0};
}

void AddCall(const Eigen::Ref<const Eigen::ArrayXd>& call, DesignPoint& point) {
  point.terms.insert(point.terms.end(), call.begin() + point.means.size(),
                     call.end());
  const double calls = ++point.calls;
  for (Eigen::Index i = 0; i < point.means.size(); ++i) {
    double& mean = point.means[i];
    // A response that is undefined on some calls is judged by the others.
    if (calls == 1 || !std::isfinite(mean)) mean = call[i];
    if (calls == 1) continue;
    const double change = std::isfinite(call[i]) ? call[i] - mean : 0;
    point.variances[i] =
        (calls == 2 ? 0 : point.variances[i] * ((calls - 2) / (calls - 1))) +
        change * change / calls;
    mean += change / calls;
  }
}

}  // namespace stratopt::internal
