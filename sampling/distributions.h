// Marginals beyond those of marginal.h. These need Boost.Math to build.

#ifndef STRATOPT_SAMPLING_DISTRIBUTIONS_H_
#define STRATOPT_SAMPLING_DISTRIBUTIONS_H_

#include "stratopt/sampling/marginal.h"

namespace stratopt {

// For a quantity known only by its least, likeliest and greatest values.
//
//   Triangular(2, 3, 8)  // A task's hours.
Marginal Triangular(double low, double mode, double high);

// Positive, with mean shape * scale. A whole shape is a sum of exponentials.
//
//   Gamma(9, 1.0 / 12)  // A mean of 0.75 and a deviation of 0.25.
Marginal Gamma(double shape, double scale);

// From 0 to 1, with mean alpha / (alpha + beta).
//
//   Beta(18, 2)  // A yield near 90%.
Marginal Beta(double alpha, double beta);

// Centred on 0, with heavier tails the fewer its degrees of freedom.
//
//   StudentT(4)  // A standardised daily return.
Marginal StudentT(double degrees_of_freedom);

// A lifetime, whose failure rate rises with age if the shape is above 1.
//
//   Weibull(1.5, 1000)  // 63% have failed after 1,000 hours.
Marginal Weibull(double shape, double scale);

// A count. Its quantiles are whole numbers, so a map of it has no true inverse.
//
//   Poisson(12)  // The arrivals in an hour.
Marginal Poisson(double mean);

// `mean` and `deviation` are those before truncation. An end may be infinite.
//
//   TruncatedNormal(100, 40, 0, INFINITY)  // A demand.
Marginal TruncatedNormal(double mean, double deviation, double low,
                         double high);

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_DISTRIBUTIONS_H_
