#include "stratopt/sampling/multivariate_normal.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "stratopt/base/status_macros.h"
#include "stratopt/sampling/covariance_factor.h"
#include "stratopt/sampling/marginal.h"
#include "stratopt/sampling/quantiles.h"

namespace stratopt {

InputMap MultivariateNormal(const std::vector<double>& mean,
                            const MatrixRows& covariance, FactorOrder order) {
  absl::StatusOr<CovarianceFactor> checked =
      CovarianceFactor::OfCovariance(covariance, order);
  STRATOPT_RETURN_IF_ERROR(In("not a covariance matrix", checked.status()));
  const size_t size = checked->size();
  if (mean.size() != size) {
    return Invalid("the mean has ", mean.size(),
                   " values but the covariance has ", size, " rows");
  }
  if (!std::ranges::all_of(mean,
                           [](double value) { return std::isfinite(value); })) {
    return Invalid("the mean must be finite");
  }
  const auto factor =
      std::make_shared<const CovarianceFactor>(*std::move(checked));
  const auto apply = [=](std::span<const double> uniforms,
                         std::span<double> inputs) {
    std::ranges::copy(uniforms, inputs.begin());
    NormalQuantiles(inputs);
    factor->Multiply(inputs);
    for (size_t start = 0; start < inputs.size(); start += size) {
      for (size_t i = 0; i < size; ++i) inputs[start + i] += mean[i];
    }
  };
  const auto invert = [=, standard = Normal(0, 1)](
                          std::span<const double> inputs,
                          std::span<double> uniforms) {
    for (size_t i = 0; i < inputs.size(); ++i) {
      uniforms[i] = inputs[i] - mean[i % size];
    }
    factor->Solve(uniforms);
    for (double& value : uniforms) value = standard.Cdf(value);
  };
  return InputMap({size, size, apply, invert});
}

}  // namespace stratopt
