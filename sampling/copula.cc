#include "stratopt/sampling/copula.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "stratopt/base/status_macros.h"
#include "stratopt/sampling/covariance_factor.h"
#include "stratopt/sampling/distributions.h"

namespace stratopt {
namespace {

// Spherical variables are correlated by the factor, made uniform by the
// distribution function of `law`, and then given their marginals.
InputMap Elliptical(const InputMap& spherical, const Marginal& law,
                    const MatrixRows& correlation,
                    const std::vector<Marginal>& marginals, FactorOrder order) {
  const InputMap margins = Independent(marginals);
  STRATOPT_RETURN_IF_ERROR(margins.status());
  absl::StatusOr<CovarianceFactor> checked =
      CovarianceFactor::OfCorrelation(correlation, order);
  STRATOPT_RETURN_IF_ERROR(In("not a correlation matrix", checked.status()));
  const size_t size = marginals.size();
  if (checked->size() != size) {
    return Invalid("the correlation matrix has ", checked->size(),
                   " rows but there are ", size, " inputs");
  }
  const auto factor =
      std::make_shared<const CovarianceFactor>(*std::move(checked));
  const auto apply = [=](std::span<const double> uniforms,
                         std::span<double> inputs) {
    std::vector<double> values(uniforms.size());
    spherical.Apply(uniforms, values);
    factor->Multiply(values);
    for (double& value : values) value = law.Cdf(value);
    margins.Apply(values, inputs);
  };
  const auto invert = [=](std::span<const double> inputs,
                          std::span<double> uniforms) {
    std::vector<double> values(inputs.size());
    margins.Invert(inputs, values).IgnoreError();
    law.Quantiles(values);
    factor->Solve(values);
    spherical.Invert(values, uniforms).IgnoreError();
  };
  return InputMap({size, size, apply, invert});
}

// Given k coordinates of a spherical t, the next is a t with k more degrees of
// freedom, scaled by their length. That needs no extra uniform for the
// chi-square, so the map can be inverted.
InputMap SphericalT(double freedom, size_t size) {
  std::vector<Marginal> laws;
  laws.reserve(size);
  for (size_t k = 0; k < size; ++k) {
    laws.push_back(StudentT(freedom + static_cast<double>(k)));
  }
  const auto transform = [=](bool forward) {
    return [=](std::span<const double> from, std::span<double> to) {
      // Far enough out that only the copula's last bit is lost, and squares
      // fit.
      constexpr double kFar = 1e100;
      double squares = 0;
      for (size_t i = 0; i < from.size(); ++i) {
        const size_t k = i % size;
        if (k == 0) squares = freedom;
        const double scale =
            std::sqrt(squares / (freedom + static_cast<double>(k)));
        const double value = std::clamp(
            forward ? scale * laws[k].Quantile(from[i]) : from[i], -kFar, kFar);
        to[i] = forward ? value : laws[k].Cdf(value / scale);
        squares += value * value;
      }
    };
  };
  return InputMap({size, size, transform(true), transform(false)});
}

}  // namespace

InputMap GaussianCopula(const MatrixRows& correlation,
                        const std::vector<Marginal>& marginals,
                        FactorOrder order) {
  const Marginal standard = Normal(0, 1);
  return Elliptical(Independent(std::vector(marginals.size(), standard)),
                    standard, correlation, marginals, order);
}

InputMap StudentTCopula(const MatrixRows& correlation,
                        double degrees_of_freedom,
                        const std::vector<Marginal>& marginals,
                        FactorOrder order) {
  if (!(degrees_of_freedom >= 1 && degrees_of_freedom <= 1e6)) {
    return Invalid(
        "a t copula's degrees of freedom must be from 1 to 1e6, not ",
        degrees_of_freedom);
  }
  return Elliptical(SphericalT(degrees_of_freedom, marginals.size()),
                    StudentT(degrees_of_freedom), correlation, marginals,
                    order);
}

}  // namespace stratopt
