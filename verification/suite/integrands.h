#ifndef STRATOPT_VERIFICATION_SUITE_INTEGRANDS_H_
#define STRATOPT_VERIFICATION_SUITE_INTEGRANDS_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "rapidcheck.h"
#include "stratopt/sampling/stratifier.h"

namespace stratopt {

// A function on the unit cube with a known mean.
struct Integrand {
  size_t dimension = 0;
  std::function<double(std::span<const double>)> function;
  double mean = 0;
};

// exp(a . u): smooth, with interactions.
rc::Gen<Integrand> SmoothIntegrand(size_t dimension);
// The sum of exp(a_i u_i).
rc::Gen<Integrand> AdditiveIntegrand(size_t dimension);
// The indicator of a ball.
rc::Gen<Integrand> JumpIntegrand(size_t dimension);
// A linear function of the normal quantile, which is not Lipschitz.
rc::Gen<Integrand> NormalIntegrand();

// Extends `values` to the integrand at the stratifier's first `size` points.
void Extend(const Integrand& integrand, Stratifier& stratifier, int64_t size,
            std::vector<double>& values);

}  // namespace stratopt

#endif  // STRATOPT_VERIFICATION_SUITE_INTEGRANDS_H_
