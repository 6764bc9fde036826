#include "stratopt/solvers/auto/calibration/differences.h"

#include <algorithm>
#include <memory>
#include <vector>

#include "stratopt/models/diagonal_model.h"
#include "stratopt/solvers/auto/calibration/residual_model.h"

namespace stratopt::internal {

std::shared_ptr<const Sensitivity> SensitivityByDifferences(
    const Context& context, const Vector& x) {
  // Of a variable's size. Outputs that were printed to six digits still show a
  // slope over this.
  constexpr double kStep = 1e-4;
  const Eigen::Index size = x.size();
  const Eigen::Index count = context.oracle.goal().term_count();
  const Box room = context.box().StepsFrom(x);
  std::vector<Vector> points = {x};
  for (Eigen::Index i = 0; i < size; ++i) {
    for (const double offset : AxisOffsets(kStep * context.scaling.sizes()[i],
                                           room.lower[i], room.upper[i])) {
      points.emplace_back(x + offset * Vector::Unit(size, i));
    }
  }
  if (context.search.evaluator().remaining() < 2 * size) return nullptr;
  const std::vector<DesignPoint> design = context.oracle.Survey(points);
  if (!std::ranges::all_of(design, &DesignPoint::worked)) return nullptr;
  const Vector residuals = ObservationOf(design[0], count).residuals;
  // A constraint may have moved the points, so the slopes are a regression.
  Matrix offsets(size, 2 * size);
  Matrix changes(count, 2 * size);
  for (Eigen::Index k = 0; k < 2 * size; ++k) {
    offsets.col(k) = design[k + 1].x - x;
    changes.col(k) = ObservationOf(design[k + 1], count).residuals - residuals;
  }
  const Matrix weights =
      Ellipsoid(offsets * offsets.transpose()).ToUnits(offsets);
  const Matrix jacobian = changes * weights.transpose();
  if (!jacobian.allFinite()) return nullptr;
  // What the slopes leave unexplained bounds their error.
  const Vector misses = (changes - jacobian * offsets).colwise().squaredNorm();
  return std::make_shared<Sensitivity>(
      Sensitivity{x, jacobian.transpose() * jacobian,
                  weights * misses.asDiagonal() * weights.transpose(),
                  jacobian.transpose() * residuals, Matrix::Zero(size, size)});
}

}  // namespace stratopt::internal
