// SPIM, the stochastic polynomial interpolation model of ASTRO-DF (Shashaani,
// Hashemi and Pasupathy 2018, Definitions 2.1 to 2.3): the linear or quadratic
// function through the sample means at a poised set of points.
//
//   const Neighborhood region = {.center = {1, 2}, .radius = 0.5};
//   absl::StatusOr<std::vector<std::vector<double>>> points =
//       SpimPoints(/*degree=*/2, region);
//   // ... put the mean of some calls at each point in `means` ...
//   absl::StatusOr<Quadratic> model = FitSpim(*points, means);
//
// In d variables a linear model has d + 1 points and a quadratic one
// (d + 1)(d + 2) / 2, so their number gives the degree. The first is the
// centre. A quadratic costs O(d^6) to fit; dq_spim.h is for many variables.
//
// Bad input gives an InvalidArgument error that names the cause.

#ifndef STRATOPT_MODELS_SPIM_H_
#define STRATOPT_MODELS_SPIM_H_

#include <vector>

#include "absl/status/statusor.h"
#include "stratopt/models/neighborhood.h"
#include "stratopt/models/quadratic.h"

namespace stratopt {

// A well-poised set in the region, for a `degree` of 1 or 2: the centre, points
// on the axes and, for a quadratic, one between each pair of axes. A
// quadratic may have up to 100 variables.
absl::StatusOr<std::vector<std::vector<double>>> SpimPoints(
    int degree, const Neighborhood& region);

// The points' poisedness, the paper's Lambda: the largest size in the region of
// any of their Lagrange polynomials. An error of e in one value moves the model
// by at most Lambda e there, so 1 is ideal. It needs no values, so check it
// before paying for any.
//
// It is infinite if the points are not poised, which is to say that they do not
// determine a model. The first must be the region's centre; the others may lie
// outside it. Where a bound cuts the ball, a quadratic's peak is found by local
// search, so Lambda may be understated; without the bounds it never is.
absl::StatusOr<double> SpimPoisedness(
    const std::vector<std::vector<double>>& points, const Neighborhood& region);

// The model, centred on points[0], that has values[j] at points[j]. The points
// may be any poised set.
absl::StatusOr<Quadratic> FitSpim(
    const std::vector<std::vector<double>>& points,
    const std::vector<double>& values);

}  // namespace stratopt

#endif  // STRATOPT_MODELS_SPIM_H_
