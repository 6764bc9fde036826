// The step of a trust-region method: from the region's centre to a point of the
// region where a model is lower.
//
//   absl::StatusOr<CandidatePoint> next = TrustRegionStep(*model, region);
//   // ... take the mean of some calls at the centre and at next->x ...
//   double success_ratio = (at_center - at_next) / next->predicted_decrease;
//
// The model need not be convex, nor have the region's centre. Bad input gives
// an InvalidArgument error that names the cause.

#ifndef STRATOPT_MODELS_TRUST_REGION_STEP_H_
#define STRATOPT_MODELS_TRUST_REGION_STEP_H_

#include <vector>

#include "absl/status/statusor.h"
#include "stratopt/models/neighborhood.h"
#include "stratopt/models/quadratic.h"

namespace stratopt {

struct CandidatePoint {
  // Within the bounds and, but for rounding, within the radius.
  std::vector<double> x;
  // m(the region's centre) - m(x). It is never negative, but it is 0 if no step
  // was found to help, so test it before dividing by it.
  double predicted_decrease = 0;
};

// The model's least point in the region, at O(d^3). It is exact unless the
// ball's least point breaks a bound. Up to 2,000 steps of descent from each of
// three starts then follow. They gain at least as much as CauchyStep, but if
// the model is not convex they may miss its global minimum.
absl::StatusOr<CandidatePoint> TrustRegionStep(const Quadratic& model,
                                               const Neighborhood& region);

// The same at O(d), and global with bounds too. Where they cut short concave
// axes that is as hard as a knapsack, and it stops after 200 branches.
absl::StatusOr<CandidatePoint> TrustRegionStep(const DiagonalQuadratic& model,
                                               const Neighborhood& region);

// The model's least point along steepest descent, which is all that the papers'
// proofs need. If that breaks a bound it is projected, and halved until it
// gains half of what the gradient alone promises.
absl::StatusOr<CandidatePoint> CauchyStep(const Quadratic& model,
                                          const Neighborhood& region);
absl::StatusOr<CandidatePoint> CauchyStep(const DiagonalQuadratic& model,
                                          const Neighborhood& region);

}  // namespace stratopt

#endif  // STRATOPT_MODELS_TRUST_REGION_STEP_H_
