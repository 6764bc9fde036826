#include "stratopt/models/dq_spim.h"

#include <algorithm>
#include <cmath>

#include "stratopt/base/status_macros.h"
#include "stratopt/models/arguments.h"
#include "stratopt/models/diagonal_model.h"
#include "stratopt/models/diagonal_subproblem.h"

namespace stratopt {
namespace {

using Eigen::Index;

// For each axis, the columns of `offsets` that are points on it, and differ by
// more than rounding.
using Axes = std::vector<std::vector<Index>>;

absl::StatusOr<Axes> SortByAxis(const Matrix& offsets, const Vector& rounding) {
  if (offsets.cols() != 2 * offsets.rows()) {
    return Invalid("in dimension ", offsets.rows(), " the model needs ",
                   2 * offsets.rows() + 1, " points, not ", offsets.cols() + 1);
  }
  Axes axes(offsets.rows());
  for (Index j = 0; j < offsets.cols(); ++j) {
    if ((offsets.col(j).array() != 0).count() > 1) {
      return Invalid("points[", j + 1,
                     "] differs from points[0] in more than one variable; "
                     "FitSpim takes points off the axes");
    }
    Index axis = 0;
    const double length = offsets.col(j).cwiseAbs().maxCoeff(&axis);
    const double least = 10 * rounding[axis];
    if (length > least && std::ranges::all_of(axes[axis], [&](Index other) {
          return std::abs(offsets(axis, other) - offsets(axis, j)) > least;
        })) {
      axes[axis].push_back(j);
    }
  }
  return axes;
}

// The first axis with too few points, or else the number of axes.
size_t FirstShortAxis(const Axes& axes) {
  return std::ranges::find_if(
             axes, [](const auto& columns) { return columns.size() < 2; }) -
         axes.begin();
}

std::vector<AxisProbe> Probes(const Axes& axes, const Matrix& offsets,
                              const Vector& increases) {
  std::vector<AxisProbe> probes;
  for (Index axis = 0; axis < offsets.rows(); ++axis) {
    for (const Index j : axes[axis]) {
      probes.push_back({offsets(axis, j), increases[j]});
    }
  }
  return probes;
}

}  // namespace

absl::StatusOr<std::vector<std::vector<double>>> DqSpimPoints(
    const Neighborhood& region) {
  STRATOPT_ASSIGN_OR_RETURN(const SearchRegion around,
                            CheckedForSampling(region));
  const Box steps = around.steps();
  Matrix offsets = Matrix::Zero(around.center.size(), 2 * around.center.size());
  for (Index i = 0; i < offsets.rows(); ++i) {
    const auto [first, second] =
        AxisOffsets(around.radius, steps.lower[i], steps.upper[i]);
    offsets(i, 2 * i) = first;
    offsets(i, 2 * i + 1) = second;
  }
  return PointsAt(around, offsets);
}

absl::StatusOr<double> DqSpimPoisedness(
    const std::vector<std::vector<double>>& points,
    const Neighborhood& region) {
  STRATOPT_ASSIGN_OR_RETURN(const SearchRegion around, Checked(region));
  STRATOPT_ASSIGN_OR_RETURN(Matrix offsets, Offsets(points, around));
  STRATOPT_ASSIGN_OR_RETURN(const Axes axes,
                            SortByAxis(offsets, Rounding(points)));
  if (FirstShortAxis(axes) < axes.size()) return HUGE_VAL;
  offsets /= around.radius;
  const Box steps = around.unit_steps();
  double largest = 0;
  // The centre's polynomial is 1 there and 0 at the others.
  for (Index j = -1; j < offsets.cols(); ++j) {
    const double constant = j < 0 ? 1 : 0;
    const Vector increases = j < 0 ? Vector(-Vector::Ones(offsets.cols()))
                                   : Vector(Vector::Unit(offsets.cols(), j));
    for (const double sign : {1, -1}) {
      const std::vector<AxisProbe> probes =
          Probes(axes, offsets, sign * increases);
      if (!FitsEveryProbe(probes)) return HUGE_VAL;
      const DiagonalModel polynomial = FitDiagonalModel(probes);
      const Vector lowest = SolveDiagonalSubproblem(polynomial, 1, steps);
      largest = std::max(largest,
                         std::abs(sign * constant + polynomial.Change(lowest)));
    }
  }
  return largest;
}

absl::StatusOr<DiagonalQuadratic> FitDqSpim(
    const std::vector<std::vector<double>>& points,
    const std::vector<double>& values) {
  STRATOPT_ASSIGN_OR_RETURN(const Matrix offsets, Offsets(points));
  STRATOPT_ASSIGN_OR_RETURN(const Axes axes,
                            SortByAxis(offsets, Rounding(points)));
  STRATOPT_ASSIGN_OR_RETURN(const Vector increases,
                            Differences(values, points.size()));
  if (const size_t axis = FirstShortAxis(axes); axis < axes.size()) {
    return Invalid(
        "the points are not poised: they need 3 different values of "
        "x[",
        axis, "], but have ", axes[axis].size() + 1);
  }
  const DiagonalModel fit = FitDiagonalModel(Probes(axes, offsets, increases));
  STRATOPT_RETURN_IF_ERROR(CheckFit(fit, offsets, increases));
  return DiagonalQuadratic{points[0], values[0], FromVector(fit.gradient),
                           FromVector(fit.curvature)};
}

}  // namespace stratopt
