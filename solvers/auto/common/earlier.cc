#include "stratopt/solvers/auto/common/earlier.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "stratopt/base/least.h"
#include "stratopt/base/principal_axes.h"
#include "stratopt/models/ellipsoid.h"
#include "stratopt/solvers/auto/common/variable_scaling.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

// Only this many of the lowest points are judged with their neighbours.
constexpr size_t kMostCandidates = 300;
// In radii, how far off a point still belongs to a neighbourhood.
constexpr double kNeighbourhoodEdge = 3;

Matrix Offsets(const Design& design, const Vector& center) {
  Matrix offsets(center.size(), design.size());
  for (Index i = 0; i < offsets.cols(); ++i) {
    offsets.col(i) = design[i].x - center;
  }
  return offsets;
}

// The change that makes an ellipsoid pass through these offsets, which are in
// its units.
Matrix Spread(const Matrix& offsets) {
  const PrincipalAxes axes(offsets * offsets.transpose() * offsets.rows() /
                           offsets.cols());
  const double most = axes.variances[0];
  if (!(most > 0)) return Matrix::Identity(offsets.rows(), offsets.rows());
  // A direction that no call has tried is not thereby a narrow one.
  const ArrayXd variances =
      (axes.variances.array() > 1e-9 * most)
          .select(axes.variances.array().max(1e-2 * most), most);
  return axes.directions * variances.sqrt().matrix().asDiagonal();
}

}  // namespace

std::optional<Vector> FinalPoint(const Search& search) {
  if (search.earlier().result) return search.earlier().result;
  const Archive& calls = search.earlier().archive;
  // Calls at the start are among them, for the improvement.
  const auto at_start = [&](size_t i) { return calls.x(i) == calls.x(0); };
  size_t end = calls.size();
  while (end > 0 && at_start(end - 1)) --end;
  if (end == 0) return std::nullopt;
  const Vector x = calls.x(end - 1);
  size_t first = end;
  size_t run = 0;
  for (; first > 0 && (calls.x(first - 1) == x || at_start(first - 1));
       --first) {
    if (!at_start(first - 1)) ++run;
  }
  size_t before = 0;
  while (before < first && calls.x(first - 1 - before) == calls.x(first - 1)) {
    ++before;
  }
  const bool compared = first + run < calls.size();
  if (run < std::clamp<size_t>(calls.size() / 40, 2, 500) || first == 0 ||
      (!compared && run <= 2 * before)) {
    return std::nullopt;
  }
  return x;
}

const DesignPoint& BestPoint(const Design& design, const Goal& goal,
                             const Vector& sizes, bool noisy) {
  std::vector<std::pair<double, double>> ranks;
  ranks.reserve(design.size());
  double calls = 0;
  for (const DesignPoint& design_point : design) {
    ranks.push_back(goal.Rank(design_point));
    calls += design_point.calls;
  }
  const std::vector<size_t> candidates = Least(ranks, kMostCandidates);
  if (!noisy) return design[candidates[0]];

  // A row for each point, which is several times as fast to scan.
  const Matrix points =
      (sizes.cwiseInverse().asDiagonal() * Offsets(design, design[0].x))
          .transpose();
  const double wanted = std::sqrt(calls) / 2;
  ranks.clear();
  ArrayXd distances(points.rows());
  for (const size_t candidate : candidates) {
    distances.setZero();
    for (const auto& column : points.colwise()) {
      distances +=
          (column.array() - column[static_cast<Index>(candidate)]).square();
    }
    ArrayXd sum = 0 * design[0].means;
    double count = 0;
    for (const size_t i : Least(distances, 1 + static_cast<size_t>(wanted))) {
      if (count >= wanted) break;
      sum += design[i].calls * design[i].means;
      count += design[i].calls;
    }
    ranks.push_back(goal.Rank({.means = sum / count}));
  }
  return design[candidates[Least(ranks, 1)[0]]];
}

Vector BestEarlierPoint(const Search& search, bool noisy) {
  if (const std::optional<Vector> final = FinalPoint(search); final && noisy) {
    return *final;
  }
  return BestPoint(search.earlier().archive.Points(), search.goal(),
                   SizesAt(search.space(), search.space().start()), noisy)
      .x;
}

Neighbourhood NeighbourhoodOf(const Design& design, const Vector& center,
                              const Vector& sizes, size_t count, bool latest) {
  const Matrix offsets = Offsets(design, center);
  const auto skipped = static_cast<Index>(
      latest && design.size() > count ? design.size() - count : 0);
  Ellipsoid ellipsoid = Ellipsoid::AlongAxes(sizes / 5);
  Matrix units;
  ArrayXd distances;
  const auto measure = [&] {
    units = ellipsoid.ToUnits(offsets);
    distances = units.colwise().norm();
    distances.head(skipped) = HUGE_VAL;
  };
  measure();
  const size_t inner = std::max(static_cast<size_t>(center.size()) + 1,
                                2 * std::min(count, design.size()) / 3);
  for (int pass = 0; pass < 3; ++pass) {
    ellipsoid.Transform(Spread(units(Eigen::all, Least(distances, inner))));
    measure();
  }
  Neighbourhood nearby = {.radii = ellipsoid.radii()};
  std::vector<size_t> places = Least(distances, count);
  std::ranges::sort(places);
  for (const size_t i : places) {
    if (distances[static_cast<Index>(i)] < kNeighbourhoodEdge) {
      nearby.design.push_back(design[i]);
    }
  }
  for (Index i = 0; i < units.cols(); ++i) {
    if (units.col(i).norm() < kNeighbourhoodEdge) {
      nearby.calls += design[i].calls;
    }
  }
  return nearby;
}

}  // namespace stratopt::internal
