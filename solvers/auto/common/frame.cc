#include "stratopt/solvers/auto/common/frame.h"

#include <utility>

#include "stratopt/base/principal_axes.h"

namespace stratopt::internal {

using Eigen::Index;

Ellipsoid SectionOf(const Matrix& radii, const Region& region) {
  const Mask movable = Movable(region);
  Matrix normals(radii.cols(), (!movable).count() + region.equal.count());
  Index count = 0;
  for (Index i = 0; i < movable.size(); ++i) {
    if (!movable[i]) normals.col(count++) = radii.row(i);
  }
  for (Index j = 0; j < region.equal.size(); ++j) {
    if (region.equal[j]) {
      normals.col(count++) = radii.transpose() * region.normals.col(j);
    }
  }
  Matrix section = radii;
  if (count > 0) {
    const Matrix across = Orthonormal(normals);
    section *= PrincipalAxes(across * across.transpose())
                   .directions.rightCols(radii.cols() - across.cols());
    for (Index i = 0; i < movable.size(); ++i) {
      if (section.row(i).norm() <= 1e-9 * radii.row(i).norm()) {
        section.row(i).setZero();
      }
    }
  }
  Ellipsoid ellipsoid(std::move(section));
  KeepSteps(region, ellipsoid);
  return ellipsoid;
}

void KeepSteps(const Region& region, Ellipsoid& ellipsoid) {
  if (!(region.integer || !Movable(region)).all() ||
      ellipsoid.dimension() == 0) {
    return;
  }
  const PrincipalAxes axes(ellipsoid.radii().transpose() * ellipsoid.radii());
  ellipsoid.Transform(
      axes.directions *
      axes.variances.array().min(1).max(1e-20).rsqrt().matrix().asDiagonal() *
      axes.directions.transpose());
}

Matrix Orthonormal(const Matrix& columns) {
  Matrix basis(columns.rows(), 0);
  for (const auto& column : columns.colwise()) {
    Vector rest = column - basis * (basis.transpose() * column);
    rest -= basis * (basis.transpose() * rest);
    if (!(rest.norm() > 1e-7 * column.norm()) || basis.cols() == basis.rows()) {
      continue;
    }
    basis.conservativeResize(Eigen::NoChange, basis.cols() + 1);
    basis.rightCols<1>() = rest.normalized();
  }
  return basis;
}

void AddRow(const Vector& normal, double limit, Region& region) {
  const Index row = region.limits.size();
  region.normals.conservativeResize(normal.size(), row + 1);
  region.limits.conservativeResize(row + 1);
  region.equal.conservativeResize(row + 1);
  region.normals.col(row) = normal;
  region.limits[row] = limit;
  region.equal[row] = false;
}

}  // namespace stratopt::internal
