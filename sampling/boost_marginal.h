#ifndef STRATOPT_SAMPLING_BOOST_MARGINAL_H_
#define STRATOPT_SAMPLING_BOOST_MARGINAL_H_

#include <cmath>
#include <numeric>
#include <stdexcept>
#include <type_traits>

#include "boost/math/distributions/fwd.hpp"
#include "stratopt/sampling/marginal.h"

namespace stratopt {
namespace internal {

template <typename Distribution>
struct IsDiscrete : std::false_type {};
template <typename... Types>
struct IsDiscrete<boost::math::binomial_distribution<Types...>>
    : std::true_type {};
template <typename... Types>
struct IsDiscrete<boost::math::geometric_distribution<Types...>>
    : std::true_type {};
template <typename... Types>
struct IsDiscrete<boost::math::hypergeometric_distribution<Types...>>
    : std::true_type {};
template <typename... Types>
struct IsDiscrete<boost::math::negative_binomial_distribution<Types...>>
    : std::true_type {};
template <typename... Types>
struct IsDiscrete<boost::math::poisson_distribution<Types...>>
    : std::true_type {};

}  // namespace internal

// Any Boost.Math distribution as a marginal:
//
//   FromBoost(boost::math::pareto(1, 3))
template <typename Distribution>
Marginal FromBoost(const Distribution& distribution) {
  constexpr bool kDiscrete = internal::IsDiscrete<Distribution>::value;
  const auto lowest = static_cast<double>(support(distribution).first);
  const auto highest = static_cast<double>(support(distribution).second);
  const auto probability = [=](double x) -> double {
    if (x < lowest) return 0;
    return x >= highest ? 1 : cdf(distribution, kDiscrete ? std::floor(x) : x);
  };
  const auto inverse = [=](double u) -> double {
    double x = 0;
    try {
      x = quantile(distribution, u);
    } catch (const std::runtime_error&) {
      // Its root finders overflow or give up only far out in a tail.
      return u < 0.5 ? lowest : highest;
    } catch (const std::domain_error&) {
      // Or they stray outside the support, which bisection cannot.
      double below = lowest;
      x = highest;
      for (double middle = std::midpoint(below, x);
           below < middle && middle < x; middle = std::midpoint(below, x)) {
        (probability(middle) < u ? below : x) = middle;
      }
    }
    if (!kDiscrete) return x;
    // Boost rounds away from the median, which would distort the law. The
    // quantile is the least value whose probability reaches u.
    x = std::floor(x);
    for (int step = 0; step < 2 && probability(x) < u; ++step) ++x;
    return x > lowest && probability(x - 1) >= u ? x - 1 : x;
  };
  return Marginal::FromQuantile(inverse, probability);
}

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_BOOST_MARGINAL_H_
