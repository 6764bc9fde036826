#include "stratopt/sampling/distributions.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "boost/math/distributions/beta.hpp"
#include "boost/math/distributions/gamma.hpp"
#include "boost/math/distributions/poisson.hpp"
#include "boost/math/distributions/students_t.hpp"
#include "boost/math/distributions/triangular.hpp"
#include "boost/math/distributions/weibull.hpp"
#include "stratopt/base/status_macros.h"
#include "stratopt/sampling/boost_marginal.h"
#include "stratopt/sampling/parameter_checks.h"
#include "stratopt/sampling/quantiles.h"

namespace stratopt {
namespace {

namespace math = boost::math;

// Working in long double would cost several times as much for the last bit.
using Policy = math::policies::policy<math::policies::promote_double<false>>;

// Past these, the incomplete gamma and beta functions stop converging.
absl::Status CheckShape(absl::string_view distribution, absl::string_view name,
                        double value) {
  if (value >= 1e-3 && value <= 1e7) return absl::OkStatus();
  return Invalid(distribution, ": ", name, " must be from 0.001 to 1e7, not ",
                 value);
}

}  // namespace

Marginal Triangular(double low, double mode, double high) {
  STRATOPT_RETURN_IF_ERROR(CheckParameters(
      "triangular", {{"low", low}, {"mode", mode}, {"high", high}}));
  STRATOPT_RETURN_IF_ERROR(CheckOrder("triangular", low, high));
  if (mode < low || mode > high) {
    return Invalid("triangular: mode (", mode,
                   ") must lie between low and high");
  }
  return FromBoost(
      math::triangular_distribution<double, Policy>(low, mode, high));
}

Marginal Gamma(double shape, double scale) {
  STRATOPT_RETURN_IF_ERROR(CheckShape("gamma", "shape", shape));
  STRATOPT_RETURN_IF_ERROR(
      CheckParameters("gamma", {Positive("scale", scale)}));
  return FromBoost(math::gamma_distribution<double, Policy>(shape, scale));
}

Marginal Beta(double alpha, double beta) {
  STRATOPT_RETURN_IF_ERROR(CheckShape("beta", "alpha", alpha));
  STRATOPT_RETURN_IF_ERROR(CheckShape("beta", "beta", beta));
  return FromBoost(math::beta_distribution<double, Policy>(alpha, beta));
}

Marginal StudentT(double degrees_of_freedom) {
  STRATOPT_RETURN_IF_ERROR(
      CheckShape("student_t", "degrees_of_freedom", degrees_of_freedom));
  return FromBoost(
      math::students_t_distribution<double, Policy>(degrees_of_freedom));
}

Marginal Weibull(double shape, double scale) {
  STRATOPT_RETURN_IF_ERROR(CheckParameters(
      "weibull", {Positive("shape", shape), Positive("scale", scale)}));
  return FromBoost(math::weibull_distribution<double, Policy>(shape, scale));
}

Marginal Poisson(double mean) {
  STRATOPT_RETURN_IF_ERROR(
      CheckParameters("poisson", {Positive("mean", mean)}));
  if (mean > 1e7) {
    return Invalid("poisson: mean must be at most 1e7, not ", mean);
  }
  // A table is a hundred times as fast as root finding. Counts outside it have
  // probability below 1e-17.
  const math::poisson_distribution<double, Policy> counts(mean);
  const double first = std::max(0.0, std::floor(mean - 9 * std::sqrt(mean)));
  std::vector<double> table = {cdf(counts, first)};
  for (double count = first + 1; count < mean + 9 * std::sqrt(mean) + 30;
       ++count) {
    table.push_back(std::min(1.0, table.back() + pdf(counts, count)));
  }
  // Rounding may leave the sum just short of 1; the rest goes to the last count
  // that added anything.
  table.erase(std::lower_bound(table.begin(), table.end(), table.back()),
              table.end());
  return Marginal::FromQuantile(
      [=](double u) {
        return first + static_cast<double>(
                           std::lower_bound(table.begin(), table.end(), u) -
                           table.begin());
      },
      [=](double x) {
        if (!(x >= first)) return 0.0;
        return x - first < static_cast<double>(table.size())
                   ? table[static_cast<size_t>(x - first)]
                   : 1.0;
      });
}

Marginal TruncatedNormal(double mean, double deviation, double low,
                         double high) {
  STRATOPT_RETURN_IF_ERROR(CheckParameters(
      "truncated_normal", {{"mean", mean}, Positive("deviation", deviation)}));
  STRATOPT_RETURN_IF_ERROR(CheckOrder("truncated_normal", low, high));
  // Probabilities keep their precision only in the lower tail, so an interval
  // in the upper one is mirrored.
  const double scale = low > mean ? -deviation : deviation;
  const auto tail = [=, standard = Normal(0, 1)](double x) {
    return standard.Cdf((x - mean) / scale);
  };
  const double start = tail(low);
  const double mass = tail(high) - start;
  if (std::abs(mass) < 1e-290) {
    return Invalid("truncated_normal: [", low, ", ", high,
                   "] has no probability");
  }
  return Marginal::FromQuantile(
      [=](double u) {
        return std::clamp(mean + scale * NormalQuantile(start + u * mass), low,
                          high);
      },
      [=](double x) { return std::clamp((tail(x) - start) / mass, 0.0, 1.0); });
}

}  // namespace stratopt
