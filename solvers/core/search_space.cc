#include "stratopt/solvers/core/search_space.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace stratopt {
namespace {

// Bounds such as 1e30 only stand for "no bound".
constexpr double kWidestBelievable = 1e5;

// Sizes are guesses, so one within this factor of the rest is left alone.
constexpr double kSimilarSizes = 4;

double SizeOf(double start, double lower, double upper) {
  const double magnitude = std::max(1.0, std::abs(start));
  return upper - lower <= kWidestBelievable * magnitude ? upper - lower
                                                        : magnitude;
}

}  // namespace

SearchSpace::SearchSpace(const Problem& problem, std::span<const double> start,
                         bool rescale)
    : problem_start_(start.begin(), start.end()) {
  constexpr double kLargest = std::numeric_limits<double>::max();
  std::vector<double> sizes;
  for (size_t i = 0; i < start.size(); ++i) {
    const double lower = std::max(-kLargest, LowerBound(problem, i));
    const double upper = std::min(kLargest, UpperBound(problem, i));
    if (lower == upper) continue;
    variables_.push_back({i, 1, lower, upper});
    sizes.push_back(SizeOf(start[i], lower, upper));
  }
  const Eigen::Index count = std::ssize(variables_);
  if (count == 0) return;
  std::vector<double> sorted = sizes;
  std::sort(sorted.begin(), sorted.end());
  length_ = sorted[count / 2];

  start_.resize(count);
  box_ = Box::Unbounded(count);
  for (Eigen::Index i = 0; i < count; ++i) {
    Variable& variable = variables_[i];
    const double octaves = std::log2(sizes[i]) - std::log2(length_);
    if (rescale && std::abs(octaves) > std::log2(kSimilarSizes)) {
      variable.scale = std::exp2(std::round(octaves));
    }
    start_[i] = start[variable.index] / variable.scale;
    box_.lower[i] = LowerBound(problem, variable.index) / variable.scale;
    box_.upper[i] = UpperBound(problem, variable.index) / variable.scale;
  }
  given_start_ = start_;
}

Vector SearchSpace::DirectionFromProblem(
    std::span<const double> direction) const {
  Vector result(dimension());
  for (Eigen::Index i = 0; i < dimension(); ++i) {
    result[i] = direction[variables_[i].index] / variables_[i].scale;
  }
  return result;
}

std::vector<double> SearchSpace::ToProblem(const Vector& x) const {
  std::vector<double> point(problem_start_.size());
  ToProblem(x, point);
  return point;
}

void SearchSpace::ToProblem(const Vector& x, std::span<double> point) const {
  std::copy(problem_start_.begin(), problem_start_.end(), point.begin());
  for (Eigen::Index i = 0; i < x.size(); ++i) {
    const Variable& variable = variables_[i];
    // NaN would slip through the clamp, and must never reach a simulator.
    if (!std::isnan(x[i])) {
      point[variable.index] =
          std::clamp(x[i] * variable.scale, variable.lower, variable.upper);
    }
  }
}

}  // namespace stratopt
