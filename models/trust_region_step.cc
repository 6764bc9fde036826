#include "stratopt/models/trust_region_step.h"

#include <cmath>

#include "stratopt/base/status_macros.h"
#include "stratopt/models/arguments.h"
#include "stratopt/models/cauchy_step.h"
#include "stratopt/models/diagonal_model.h"
#include "stratopt/models/diagonal_subproblem.h"
#include "stratopt/models/projected_descent.h"
#include "stratopt/models/quadratic_model.h"

namespace stratopt {
namespace {

// The same model, about a point that is `shift` from its centre.
QuadraticModel Shifted(const Quadratic& model, const Vector& shift) {
  const Eigen::Index rows = std::ssize(model.hessian);
  Matrix half(rows, rows);
  for (Eigen::Index i = 0; i < rows; ++i) {
    half.col(i) = ToVector(model.hessian[i]) / 2;
  }
  QuadraticModel shifted = {ToVector(model.gradient), half + half.transpose()};
  if (rows > 0) shifted.gradient += shifted.hessian * shift;
  return shifted;
}

DiagonalModel Shifted(const DiagonalQuadratic& model, const Vector& shift) {
  const Vector curvature = ToVector(model.curvature);
  return {ToVector(model.gradient) + curvature.cwiseProduct(shift), curvature};
}

double LargestCurvature(const QuadraticModel& model) {
  return model.hessian.size() == 0 ? 0 : model.hessian.cwiseAbs().sum();
}

double LargestCurvature(const DiagonalModel& model) {
  return model.curvature.lpNorm<Eigen::Infinity>();
}

template <typename Model, typename Local>
absl::StatusOr<CandidatePoint> StepBy(Vector (*solve)(const Local&, double,
                                                      const Box&),
                                      const Model& model,
                                      const Neighborhood& region) {
  STRATOPT_RETURN_IF_ERROR(Validate(model));
  STRATOPT_ASSIGN_OR_RETURN(const SearchRegion around, Checked(region));
  STRATOPT_RETURN_IF_ERROR(
      CheckNumbers("the region's center", region.center, model.center.size()));
  const Local local = Shifted(model, around.center - ToVector(model.center));
  // The solvers answer an overflow with no step, which would pass for a
  // minimum.
  if (!std::isfinite((local.gradient.template lpNorm<1>() +
                      LargestCurvature(local) * around.radius) *
                     around.radius)) {
    return Overflow("the model's change within the radius");
  }
  const Vector x = around.At(solve(local, around.radius, around.steps()));
  const double decrease = -local.Change(x - around.center);
  if (!std::isfinite(decrease)) return Overflow("the step");
  if (decrease <= 0) return CandidatePoint{region.center, 0};
  return CandidatePoint{FromVector(x), decrease};
}

}  // namespace

absl::StatusOr<CandidatePoint> TrustRegionStep(const Quadratic& model,
                                               const Neighborhood& region) {
  return StepBy(SolveDenseSubproblemClosely, model, region);
}

absl::StatusOr<CandidatePoint> TrustRegionStep(const DiagonalQuadratic& model,
                                               const Neighborhood& region) {
  return StepBy(SolveDiagonalSubproblem, model, region);
}

absl::StatusOr<CandidatePoint> CauchyStep(const Quadratic& model,
                                          const Neighborhood& region) {
  return StepBy(CauchyStep<QuadraticModel>, model, region);
}

absl::StatusOr<CandidatePoint> CauchyStep(const DiagonalQuadratic& model,
                                          const Neighborhood& region) {
  return StepBy(CauchyStep<DiagonalModel>, model, region);
}

}  // namespace stratopt
