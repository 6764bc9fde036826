#include "stratopt/solvers/auto/subproblem/faces.h"

#include <algorithm>
#include <vector>

namespace stratopt::internal {

using Eigen::Index;

// In steps, the narrowest that an ellipsoid can be and still move an integer.
constexpr double kLeastExtent = 0.3;

Region WithinReach(Region region, const Frame& frame) {
  const Mask held =
      region.integer && frame.ellipsoid().Extents().array() < kLeastExtent;
  region.box = {held.select(frame.center(), region.box.lower),
                held.select(frame.center(), region.box.upper)};
  return region;
}

Region Inequalities(const Region& region, const Frame& frame) {
  std::vector<Index> rows;
  const Vector extents = frame.ellipsoid().Extents();
  for (Index j = 0; j < region.limits.size(); ++j) {
    const auto normal = region.normals.col(j);
    if (!region.equal[j] && (normal.transpose() * frame.radii()).norm() >
                                1e-9 * normal.cwiseAbs().dot(extents)) {
      rows.push_back(j);
    }
  }
  return {region.box, region.integer, region.normals(Eigen::all, rows),
          region.limits(rows), region.equal(rows)};
}

std::vector<Halfspace> Halfspaces(const Region& region, const Frame& frame) {
  constexpr double kNear = 2;
  std::vector<Halfspace> halfspaces;
  const auto add = [&](const Vector& normal, double room) {
    const double length = normal.norm();
    if (length > 0 && room < kNear * length) {
      halfspaces.push_back({normal / length, std::max(0.0, room / length)});
    }
  };
  const Vector& center = frame.center();
  for (Index i = 0; i < center.size(); ++i) {
    add(frame.radii().row(i), region.box.upper[i] - center[i]);
    add(-frame.radii().row(i), center[i] - region.box.lower[i]);
  }
  const Region faces = Inequalities(region, frame);
  for (Index j = 0; j < faces.limits.size(); ++j) {
    add(frame.radii().transpose() * faces.normals.col(j),
        faces.limits[j] - faces.normals.col(j).dot(center));
  }
  return halfspaces;
}

Vector Nearest(const Region& region, const Frame& frame, Vector x) {
  const Vector rounded =
      region.box.Project(region.integer.select(x.array().round() + 0.0, x));
  if (!region.integer.all() &&
      (region.integer && (rounded - x).array().abs() > 1e-6).any()) {
    const auto moved = Inequalities(region, frame)
                           .WithIntegersFixed(rounded)
                           .SolveRelaxed({x, frame.radii()});
    if (moved) x = moved->x;
  }
  return region.Nearest(x, frame.ellipsoid().Extents())
      .value_or(frame.center());
}

}  // namespace stratopt::internal
