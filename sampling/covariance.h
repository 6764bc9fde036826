// How a covariance is given to multivariate_normal.h and copula.h.

#ifndef STRATOPT_SAMPLING_COVARIANCE_H_
#define STRATOPT_SAMPLING_COVARIANCE_H_

#include <vector>

namespace stratopt {

// A matrix, as its rows.
using MatrixRows = std::vector<std::vector<double>>;

// Which uniform drives what. Stratifiers do most for the leading uniforms.
enum class FactorOrder {
  // Uniform i drives input i, given those before it: Rosenblatt's own order.
  kCholesky,
  // Uniform i drives the principal component with the i-th largest variance.
  kPrincipal,
};

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_COVARIANCE_H_
