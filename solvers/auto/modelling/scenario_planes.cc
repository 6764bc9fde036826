#include "stratopt/solvers/auto/modelling/scenario_planes.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "stratopt/models/ellipsoid.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

constexpr Index kLeastScenarios = 12;
// A tail is widened until it has this many.
constexpr double kLeastPlanesInTail = 8;
// A plane is trusted to this many times the reach of its own probes.
constexpr double kTrustedReach = 3;
// It leaves a slope that no probe has tried at 0.
constexpr double kRidge = 1e-3;

}  // namespace

std::optional<ScenarioPlanes> ScenarioPlanes::Fit(
    const Design& design, const Matrix& points,
    const std::vector<ArrayXd>& values) {
  std::map<int, std::vector<Index>> blocks;
  size_t largest = 0;
  for (Index i = 0; i < points.cols(); ++i) {
    if (values[i].size() == 0) continue;
    std::vector<Index>& block = blocks[design[i].block];
    if (block.empty() || values[block[0]].size() == values[i].size()) {
      block.push_back(i);
    }
    largest = std::max(largest, block.size());
  }
  const Index size = points.rows();
  ScenarioPlanes result;
  result.planes_.resize(1 + size, 0);
  for (const auto& [number, block] : blocks) {
    // A whole round has one or two probes along each direction.
    if (block.size() < 2 || 2 * block.size() < largest) continue;
    const Index count = values[block[0]].size();
    const Vector middle = points(Eigen::all, block).rowwise().mean();
    const Matrix offsets = points(Eigen::all, block).colwise() - middle;
    Matrix calls(block.size(), count);
    for (Index k = 0; k < calls.rows(); ++k) calls.row(k) = values[block[k]];
    const Matrix gram = offsets * offsets.transpose();
    const Matrix slopes =
        Ellipsoid(gram +
                  (kRidge * gram.trace() / static_cast<double>(size) + 1e-300) *
                      Matrix::Identity(size, size))
            .ToUnits(offsets * calls);
    const Index total = result.planes_.cols() + count;
    result.planes_.conservativeResize(Eigen::NoChange, total);
    result.planes_.rightCols(count)
        << calls.colwise().mean() - middle.transpose() * slopes,
        slopes;
    result.weights_.conservativeResize(total);

    result.weights_.tail(count) = std::pow(
        1 + middle.squaredNorm() /
                (kTrustedReach * kTrustedReach *
                 std::max(1.0, offsets.colwise().squaredNorm().maxCoeff())),
        -2);
  }
  if (result.weights_.size() < kLeastScenarios || !result.planes_.allFinite()) {
    return std::nullopt;
  }
  result.weights_ /= result.weights_.sum();
  return result;
}

// Either is a mean of the values between two levels.
std::pair<double, Vector> ScenarioPlanes::Tail(const Statistic& statistic,
                                               const Vector& u) const {
  const double count = 1 / weights_.square().sum();
  const double share =
      std::max(statistic.tail(), std::min(0.4, kLeastPlanesInTail / count));
  const double band = share * QuantileBand(share * count);
  const bool cvar = statistic.kind == Statistic::Kind::kCvar;
  const double first = cvar ? 0 : share - band;
  const double last = cvar ? share : share + band;
  const ArrayXd values =
      planes_.row(0).transpose() + planes_.bottomRows(u.size()).transpose() * u;
  std::vector<std::pair<double, Index>> heap(values.size());
  for (Index i = 0; i < values.size(); ++i) {
    heap[i] = {statistic.side() * values[i], i};
  }
  std::ranges::make_heap(heap);
  Vector plane = Vector::Zero(planes_.rows());
  for (double passed = 0; passed < last && !heap.empty(); heap.pop_back()) {
    std::ranges::pop_heap(heap);
    const Index i = heap.back().second;
    const double before = std::exchange(passed, passed + weights_[i]);
    plane += std::max(0.0, std::min(passed, last) - std::max(before, first)) /
             (last - first) * planes_.col(i);
  }
  return {plane[0] + plane.tail(u.size()).dot(u), plane.tail(u.size())};
}

}  // namespace stratopt::internal
