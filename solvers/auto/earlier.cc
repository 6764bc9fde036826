#include "stratopt/solvers/auto/earlier.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "stratopt/base/principal_axes.h"
#include "stratopt/solvers/auto/ellipsoid.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

// Only this many of the lowest sites are judged with their neighbours.
constexpr size_t kMostCandidates = 300;
// In radii, how far off a site still belongs to a cloud.
constexpr double kCloudEdge = 3;

// The places of the `count` least ranks, least first.
template <typename Ranks>
std::vector<size_t> Least(const Ranks& ranks, size_t count) {
  std::vector<size_t> places(ranks.size());
  std::iota(places.begin(), places.end(), 0);
  count = std::min(count, places.size());
  std::ranges::partial_sort(places, places.begin() + static_cast<Index>(count),
                            {},
                            [&](size_t i) { return std::pair(ranks[i], i); });
  places.resize(count);
  return places;
}

Matrix Offsets(const std::vector<Site>& sites, const Vector& center) {
  Matrix offsets(center.size(), sites.size());
  for (Index i = 0; i < offsets.cols(); ++i) {
    offsets.col(i) = sites[i].x - center;
  }
  return offsets;
}

std::pair<double, double> Rank(const ArrayXd& means) {
  return {means.tail(means.size() - 1).max(0).sum(), means[0]};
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

std::vector<Site> MergeCalls(Precedents calls, bool by_seed) {
  std::map<std::vector<double>, size_t> numbers;
  std::vector<size_t> points;
  std::map<int64_t, std::set<size_t>> uses;
  std::vector<bool> repeated;
  for (const Precedent& call : calls) {
    points.push_back(
        numbers.try_emplace({call.x.begin(), call.x.end()}, numbers.size())
            .first->second);
    repeated.push_back(by_seed && call.seed != 0 &&
                       !uses[call.seed].insert(points.back()).second);
  }
  std::map<std::set<size_t>, int> blocks;
  std::map<int64_t, int> seed_blocks;
  const auto block_of = [&](const std::set<size_t>& used) {
    return blocks.try_emplace(used, static_cast<int>(blocks.size()) + 1)
        .first->second;
  };
  std::map<std::pair<int, size_t>, size_t> places;
  std::vector<Site> sites;
  for (size_t i = 0; i < calls.size(); ++i) {
    const Precedent& call = calls[i];
    if (repeated[i]) continue;
    int& block = seed_blocks[call.seed];
    if (!uses.contains(call.seed)) block = block_of({points[i]});
    if (block == 0) block = block_of(uses[call.seed]);
    const auto [place, added] =
        places.try_emplace({block, points[i]}, sites.size());
    if (added) {
      sites.push_back({call.x, call.series, 0 * call.series, 0, block});
    }
    Site& site = sites[place->second];
    const ArrayXd surprise = call.series - site.means;
    site.means += surprise / ++site.calls;
    site.variances += surprise * (call.series - site.means);
  }
  for (Site& site : sites) {
    site.variances /= site.calls > 1 ? site.calls - 1 : NAN;
  }
  return sites;
}

std::optional<Vector> FinalPoint(Precedents calls) {
  const auto run_before = [&](size_t end) {
    size_t first = end;
    while (first > 0 && calls[first - 1].x == calls[end - 1].x) --first;
    return end - first;
  };
  // The very last calls are at the start, for the improvement.
  const bool compared = calls.back().x == calls.front().x;
  const size_t end = calls.size() - (compared ? run_before(calls.size()) : 0);
  const size_t run = run_before(end);
  if (run < std::clamp<size_t>(calls.size() / 40, 2, 500) || run == end ||
      (!compared && run <= 2 * run_before(end - run))) {
    return std::nullopt;
  }
  return calls[end - 1].x;
}

Vector BestPoint(Precedents calls, const Vector& sizes, bool noisy) {
  const std::vector<Site> sites = MergeCalls(calls, /*by_seed=*/false);
  std::vector<std::pair<double, double>> ranks(sites.size());
  std::ranges::transform(sites, ranks.begin(),
                         [](const Site& site) { return Rank(site.means); });
  const std::vector<size_t> candidates = Least(ranks, kMostCandidates);
  if (!noisy) return sites[candidates[0]].x;
  const Matrix points =
      sizes.cwiseInverse().asDiagonal() * Offsets(sites, sites[0].x);
  const double wanted = std::sqrt(static_cast<double>(calls.size())) / 2;
  ranks.clear();
  for (const size_t candidate : candidates) {
    const Vector distances =
        (points.colwise() - points.col(static_cast<Index>(candidate)))
            .colwise()
            .squaredNorm();
    ArrayXd sum = 0 * sites[0].means;
    double count = 0;
    for (const size_t i : Least(distances, 1 + static_cast<size_t>(wanted))) {
      if (count >= wanted) break;
      sum += sites[i].calls * sites[i].means;
      count += sites[i].calls;
    }
    ranks.push_back(Rank(sum / count));
  }
  return sites[candidates[Least(ranks, 1)[0]]].x;
}

Cloud CloudAround(const std::vector<Site>& sites, const Vector& center,
                  const Vector& sizes, size_t count, bool latest) {
  const Matrix offsets = Offsets(sites, center);
  const auto skipped = static_cast<Index>(
      latest && sites.size() > count ? sites.size() - count : 0);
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
                                2 * std::min(count, sites.size()) / 3);
  for (int pass = 0; pass < 3; ++pass) {
    ellipsoid.Transform(Spread(units(Eigen::all, Least(distances, inner))));
    measure();
  }
  Cloud cloud = {.radii = ellipsoid.radii()};
  std::vector<size_t> places = Least(distances, count);
  std::ranges::sort(places);
  for (const size_t i : places) {
    if (distances[static_cast<Index>(i)] < kCloudEdge) {
      cloud.sites.push_back(sites[i]);
    }
  }
  for (Index i = 0; i < units.cols(); ++i) {
    if (units.col(i).norm() < kCloudEdge) cloud.calls += sites[i].calls;
  }
  return cloud;
}

}  // namespace stratopt::internal
