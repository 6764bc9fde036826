#include "stratopt/verification/suite/integrands.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "stratopt/sampling/quantiles.h"
#include "stratopt/verification/suite/trial.h"

namespace stratopt {

using Point = std::span<const double>;
using Parameters = const std::vector<double>&;

rc::Gen<Integrand> SmoothIntegrand(size_t dimension) {
  // Many axes must not make it much more skewed than five do.
  const double most =
      std::min(1.0, std::sqrt(5 / static_cast<double>(dimension)));
  return rc::gen::map(Reals(dimension, most / 5, most), [=](Parameters rates) {
    double mean = 1;
    for (const double rate : rates) mean *= std::expm1(rate) / rate;
    return Integrand{dimension,
                     [=](Point u) {
                       return std::exp(std::inner_product(u.begin(), u.end(),
                                                          rates.begin(), 0.0));
                     },
                     mean};
  });
}

rc::Gen<Integrand> AdditiveIntegrand(size_t dimension) {
  return rc::gen::map(Reals(dimension, 0.2, 1), [=](Parameters rates) {
    double mean = 0;
    for (const double rate : rates) mean += std::expm1(rate) / rate;
    const auto term = [](double u, double rate) { return std::exp(rate * u); };
    return Integrand{dimension,
                     [=](Point u) {
                       return std::inner_product(u.begin(), u.end(),
                                                 rates.begin(), 0.0,
                                                 std::plus(), term);
                     },
                     mean};
  });
}

rc::Gen<Integrand> JumpIntegrand(size_t dimension) {
  return rc::gen::map(Reals(dimension, 0.4, 0.6), [=](Parameters center) {
    constexpr double kRadius = 0.39;
    const double half = static_cast<double>(dimension) / 2;
    const auto square = [](double u, double middle) {
      return (u - middle) * (u - middle);
    };
    const auto inside = [=](Point u) {
      return std::inner_product(u.begin(), u.end(), center.begin(), 0.0,
                                std::plus(), square) < kRadius * kRadius
                 ? 1.0
                 : 0.0;
    };
    return Integrand{dimension, inside,
                     std::pow(std::numbers::pi * kRadius * kRadius, half) /
                         std::tgamma(half + 1)};
  });
}

rc::Gen<Integrand> NormalIntegrand() {
  return rc::gen::map(Reals(2, 0.5, 2), [](Parameters line) {
    return Integrand{
        1, [=](Point u) { return line[0] + line[1] * NormalQuantile(u[0]); },
        line[0]};
  });
}

void Extend(const Integrand& integrand, Stratifier& stratifier, int64_t size,
            std::vector<double>& values) {
  std::vector<double> points((size - values.size()) * integrand.dimension);
  stratifier.Fill(std::ssize(values), points);
  for (size_t start = 0; start < points.size(); start += integrand.dimension) {
    values.push_back(
        integrand.function(Point(points).subspan(start, integrand.dimension)));
  }
}

}  // namespace stratopt
