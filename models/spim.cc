#include "stratopt/models/spim.h"

#include <cmath>
#include <optional>

#include "stratopt/base/status_macros.h"
#include "stratopt/models/arguments.h"
#include "stratopt/models/interpolation_set.h"

namespace stratopt {
namespace {

// Its 5,151 points make a matrix of 200 MB.
constexpr size_t kMostQuadraticVariables = 100;

absl::StatusOr<Degree> DegreeOf(const Matrix& offsets) {
  const Eigen::Index dimension = offsets.rows();
  const Eigen::Index quadratic = dimension * (dimension + 3) / 2;
  if (offsets.cols() == dimension) return Degree::kLinear;
  if (offsets.cols() == quadratic) return Degree::kQuadratic;
  return Invalid("in dimension ", dimension, " a linear model needs ",
                 dimension + 1, " points and a quadratic one ", quadratic + 1,
                 ", not ", offsets.cols() + 1);
}

}  // namespace

absl::StatusOr<std::vector<std::vector<double>>> SpimPoints(
    int degree, const Neighborhood& region) {
  if (degree != 1 && degree != 2) {
    return Invalid("the degree must be 1 or 2, not ", degree);
  }
  STRATOPT_ASSIGN_OR_RETURN(const SearchRegion around,
                            CheckedForSampling(region));
  if (degree == 2 && region.center.size() > kMostQuadraticVariables) {
    return Invalid("a quadratic in ", region.center.size(),
                   " variables has too many points; the most is ",
                   kMostQuadraticVariables, ", so use DQ-SPIM");
  }
  return PointsAt(around,
                  InterpolationSet::Design(
                      degree == 1 ? Degree::kLinear : Degree::kQuadratic,
                      around.radius, around.steps()));
}

absl::StatusOr<double> SpimPoisedness(
    const std::vector<std::vector<double>>& points,
    const Neighborhood& region) {
  STRATOPT_ASSIGN_OR_RETURN(const SearchRegion around, Checked(region));
  STRATOPT_ASSIGN_OR_RETURN(const Matrix offsets, Offsets(points, around));
  STRATOPT_ASSIGN_OR_RETURN(const Degree degree, DegreeOf(offsets));
  const std::optional<InterpolationSet> set = InterpolationSet::Through(
      degree, offsets / around.radius, Rounding(points) / around.radius, 1,
      around.unit_steps());
  return set ? set->Poisedness() : HUGE_VAL;
}

absl::StatusOr<Quadratic> FitSpim(
    const std::vector<std::vector<double>>& points,
    const std::vector<double>& values) {
  STRATOPT_ASSIGN_OR_RETURN(const Matrix offsets, Offsets(points));
  STRATOPT_ASSIGN_OR_RETURN(const Degree degree, DegreeOf(offsets));
  STRATOPT_ASSIGN_OR_RETURN(const Vector increases,
                            Differences(values, points.size()));
  const std::optional<InterpolationSet> set = InterpolationSet::Through(
      degree, offsets, Rounding(points), offsets.lpNorm<Eigen::Infinity>(),
      Box::Unbounded(offsets.rows()));
  if (!set) {
    return Invalid("the points are not poised: to within rounding, ",
                   degree == Degree::kLinear
                       ? "they lie on one hyperplane"
                       : "some quadratic is zero at all of them",
                   ", so they do not determine a model");
  }
  const QuadraticModel fit = set->Fit(increases);
  STRATOPT_RETURN_IF_ERROR(CheckFit(fit, offsets, increases));
  Quadratic model = {points[0], values[0], FromVector(fit.gradient)};
  for (Eigen::Index i = 0; i < fit.hessian.cols(); ++i) {
    model.hessian.push_back(FromVector(fit.hessian.col(i)));
  }
  return model;
}

}  // namespace stratopt
