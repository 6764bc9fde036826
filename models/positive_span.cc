#include "stratopt/models/positive_span.h"

#include "stratopt/base/principal_axes.h"
#include "stratopt/models/least_distance.h"

namespace stratopt {

bool SpansPositively(const Matrix& directions) {
  constexpr double kRounding = 1e-13;
  const Eigen::Index count = directions.cols();
  if (count <= directions.rows()) return false;
  Matrix units = directions;
  // Neither a variable's unit nor a direction's length changes the answer.
  for (auto row : units.rowwise()) row.stableNormalize();
  for (auto column : units.colwise()) column.stableNormalize();
  const Vector spreads = PrincipalAxes(units * units.transpose()).variances;
  if (!(spreads.minCoeff() > kRounding * spreads.maxCoeff())) return false;

  // They span the space, so a vector that none of them points along has a
  // negative product with their sum.
  const Vector sum = units.rowwise().sum();
  if (sum.norm() < kRounding * static_cast<double>(count)) return true;
  Matrix normals(units.rows(), count + 1);
  normals << units, sum;
  return !LeastDistance(normals, -Vector::Unit(count + 1, count)).Solve();
}

}  // namespace stratopt
