#include "stratopt/models/hypervolume.h"

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

namespace stratopt::internal {

using Eigen::ArrayXXd;
using Eigen::Index;

namespace {

std::vector<Index> SortedBy(const ArrayXXd& points, Index row) {
  std::vector<Index> order(points.cols());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index j) { return points(row, j); });
  return order;
}

// In the first two objectives, of the points that are no higher in a third.
double Area(const ArrayXXd& points, const std::vector<Index>& order,
            double level) {
  double area = 0;
  double top = 1;
  for (const Index j : order) {
    if (points(0, j) >= 1 || points(1, j) >= top ||
        (points.rows() > 2 && points(2, j) > level)) {
      continue;
    }
    area += (1 - points(0, j)) * (top - points(1, j));
    top = points(1, j);
  }
  return area;
}

}  // namespace

double Hypervolume(const ArrayXXd& points) {
  const std::vector<Index> order = SortedBy(points, 0);
  if (points.rows() == 2) return Area(points, order, 0);
  double volume = 0;
  double top = 1;
  for (const Index j : SortedBy(-points, 2)) {
    if (points(2, j) >= top) continue;
    volume += (top - points(2, j)) * Area(points, order, points(2, j));
    top = points(2, j);
  }
  return volume;
}

std::vector<Index> Nondominated(const ArrayXXd& points) {
  std::vector<Index> front;
  for (Index j = 0; j < points.cols(); ++j) {
    const auto covers = [&](Index first, Index second) {
      return (points.col(first) <= points.col(second)).all();
    };
    if (std::ranges::any_of(front,
                            [&](Index other) { return covers(other, j); })) {
      continue;
    }
    std::erase_if(front, [&](Index other) { return covers(j, other); });
    front.push_back(j);
  }
  return front;
}

// Greedily, and then by exchanging one at a time.
std::vector<Index> BestSubset(const ArrayXXd& points, size_t count) {
  std::vector<Index> front = Nondominated(points);
  if (front.size() <= count) return front;
  std::vector<Index> subset;
  const size_t passes = count <= 12 ? 5 : 1;
  for (size_t step = 0; step < passes * count; ++step) {
    if (step < count) subset.push_back(front[0]);
    ArrayXXd chosen = points(Eigen::all, subset);
    const size_t slot = step % count;
    double most = -1;
    subset[slot] = -1;
    Index best = front[0];
    for (const Index j : front) {
      if (std::ranges::count(subset, j) > 0) continue;
      chosen.col(static_cast<Index>(slot)) = points.col(j);
      if (const double volume = Hypervolume(chosen); volume > most) {
        most = volume;
        best = j;
      }
    }
    subset[slot] = best;
  }
  return subset;
}

}  // namespace stratopt::internal
