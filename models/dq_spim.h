// DQ-SPIM, the interpolation model of ASTRO-DF with a diagonal Hessian (Ha,
// Shashaani and Tran-Dinh 2021, Definition 2): the quadratic with no cross
// terms through the sample means at a centre and at two points on each of its
// axes. It has 2d + 1 points where spim.h's quadratic has about d^2 / 2, and a
// closed form.
//
//   const Neighborhood region = {.center = {1, 2}, .radius = 0.5};
//   absl::StatusOr<std::vector<std::vector<double>>> points =
//       DqSpimPoints(region);
//   // ... put the mean of some calls at each point in `means` ...
//   absl::StatusOr<DiagonalQuadratic> model = FitDqSpim(*points, means);
//
// The first point is the centre. Each other differs from it in one variable, by
// any amount, and they may come in any order.
//
// Bad input gives an InvalidArgument error that names the cause.

#ifndef STRATOPT_MODELS_DQ_SPIM_H_
#define STRATOPT_MODELS_DQ_SPIM_H_

#include <vector>

#include "absl/status/statusor.h"
#include "stratopt/models/neighborhood.h"
#include "stratopt/models/quadratic.h"

namespace stratopt {

// The centre, and the points a radius to either side of it on each axis. Near a
// bound one is closer, or both are on the same side.
absl::StatusOr<std::vector<std::vector<double>>> DqSpimPoints(
    const Neighborhood& region);

// The points' poisedness, Lambda: the largest size in the region of any of
// their Lagrange polynomials. An error of e in one value moves the model by at
// most Lambda e there. It is 1, the ideal, for DqSpimPoints away from any
// bound.
//
// It is infinite if the points are not poised, which is to say that some axis
// lacks two different ones. The first must be the region's centre.
absl::StatusOr<double> DqSpimPoisedness(
    const std::vector<std::vector<double>>& points, const Neighborhood& region);

// The model, centred on points[0], that has values[j] at points[j].
absl::StatusOr<DiagonalQuadratic> FitDqSpim(
    const std::vector<std::vector<double>>& points,
    const std::vector<double>& values);

}  // namespace stratopt

#endif  // STRATOPT_MODELS_DQ_SPIM_H_
