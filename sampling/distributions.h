// Marginals beyond those of marginal.h. These need Boost.Math to build.

#ifndef STRATOPT_SAMPLING_DISTRIBUTIONS_H_
#define STRATOPT_SAMPLING_DISTRIBUTIONS_H_

#include "stratopt/sampling/marginal.h"

namespace stratopt {

Marginal Triangular(double low, double mode, double high);
// Its mean is shape * scale.
Marginal Gamma(double shape, double scale);
Marginal Beta(double alpha, double beta);
Marginal StudentT(double degrees_of_freedom);
Marginal Weibull(double shape, double scale);
Marginal Poisson(double mean);
// `mean` and `deviation` are those before truncation. An end may be infinite.
Marginal TruncatedNormal(double mean, double deviation, double low,
                         double high);

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_DISTRIBUTIONS_H_
