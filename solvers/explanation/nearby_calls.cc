#include "stratopt/solvers/explanation/nearby_calls.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <tuple>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include "Eigen/Cholesky"
#include "stratopt/sampling/mix.h"
#include "stratopt/sampling/quantiles.h"
#include "stratopt/solvers/explanation/called_values.h"
#include "stratopt/solvers/goal/statistics.h"

namespace stratopt::internal {
namespace {

using Eigen::Index;

// These keep a fit to some hundredths of a second.
constexpr double kMostCalls = 4000;
constexpr double kMostProducts = 1e8;
// In the units of the last probes, how far a call still has its full weight.
constexpr double kRadius = 1.8;
// The search chose its points by the same noise, which the fit cannot see.
constexpr double kSelectionAllowance = 1.2;
// With more variables, each probe in independent noise moves them all a little,
// and none shows what a long move of one would do.
constexpr size_t kMostInIndependentNoise = 20;
// How many calls' worth the result's variance counts for at another point.
constexpr double kPooledCalls = 4;

// The call by which half the probing is done. A heap of calls on one point, as
// a search makes at its end, counts as only a few.
size_t MiddleOfProbing(const CallHistory& history) {
  constexpr size_t kFew = 4;
  std::vector<size_t> probes;
  for (size_t first = 0, i = 1; i <= history.size(); ++i) {
    if (i < history.size() &&
        std::ranges::equal(history.x(i), history.x(first))) {
      continue;
    }
    probes.insert(probes.end(), std::min(i - first, kFew), first);
    first = i;
  }
  return probes.empty() ? 0 : probes[probes.size() / 2];
}

// The result won among so many rivals, and those that began badly got no more
// calls. This widens an error as far as Bonferroni's rule would at 95%.
double AllowanceForChoice(size_t rivals) {
  return NormalQuantile(0.025 / static_cast<double>(rivals)) /
         NormalQuantile(0.025);
}

}  // namespace

NearbyCalls::NearbyCalls(const SearchSpace& space, const Result& result,
                         Reader read)
    : space_(space),
      read_(std::move(read)),
      exact_(result.noise == NoiseFound::kNone),
      paired_(!exact_ && result.noise != NoiseFound::kIndependent),
      center_(space.FromProblem(result.x).value_or(space.start())),
      reach_(Vector::Constant(center_.size(), NAN)) {
  for (Index i = 0; i < center_.size(); ++i) {
    if (!space.categorical()[i]) numbers_.push_back(i);
  }
  if (result.noise == NoiseFound::kUnknown) return;
  Gather(result.history);
  const Mask& integer = space.region().integer;
  auto held = !integer.all() && (integer != space.categorical()).any()
                  ? std::make_shared<NearbyCalls>(*this)
                  : nullptr;
  Fit();
  if (!held) return;
  held->HoldIntegers();
  if (!held->regression_) return;
  reach_ = integer.select(reach_, held->reach_);
  at_these_integers_ = std::move(held);
}

void NearbyCalls::HoldIntegers() {
  const Mask& integer = space_.region().integer;
  std::erase_if(numbers_, [&](Index i) { return integer[i]; });
  std::erase_if(calls_, [&](const Call& call) {
    return (integer && call.offset.array() != 0).any();
  });
  Fit();
}

void NearbyCalls::Fit() {
  if (numbers_.empty()) return;
  if (exact_) {
    FitExactly();
  } else {
    FitInNoise();
  }
}

void NearbyCalls::Gather(const CallHistory& history) {
  const auto terms = static_cast<double>(
      LocalRegression::TermCount(std::max<Index>(1, std::ssize(numbers_))));
  // Whole scenarios are passed over, since calls come point by point.
  const auto stride =
      1 + static_cast<uint64_t>(
              static_cast<double>(history.size()) /
              std::min(kMostCalls, kMostProducts / terms / terms));
  const bool discrete = space_.region().integer.any();
  const size_t middle = MiddleOfProbing(history);
  for (size_t i = 0; i < history.size(); ++i) {
    const bool taken = Mix(exact_ ? i : history.seeds[i]) % stride == 0;
    if (Failed(history, i) || !(taken || discrete)) continue;
    const std::optional<Vector> x = space_.FromProblem(history.x(i));
    if (!x) continue;
    const Mask moved = x->array() != center_.array();
    const Call call = {*x - center_, read_(history.x(i), history.outputs(i)),
                       history.seeds[i], i >= middle};
    if (!moved.any()) at_center_.push_back(call);
    if (moved.count() == 1 && (moved && space_.region().integer).any()) {
      const Index variable = std::ranges::find(moved, true) - moved.begin();
      neighbours_[{variable, (*x)[variable]}].push_back(call);
    }
    if (taken && space_.SameCategories(*x, center_)) calls_.push_back(call);
  }
}

void NearbyCalls::Shape(const std::vector<Vector>& offsets) {
  const Index size = std::ssize(numbers_);
  Matrix moments = Matrix::Zero(center_.size(), center_.size());
  for (const Vector& offset : offsets) {
    moments +=
        offset * offset.transpose() / static_cast<double>(offsets.size());
  }
  // No call leaves an equality, but that says nothing of how far they reach.
  const Region& region = space_.region();
  for (Index row = 0; row < region.equal.size(); ++row) {
    const Vector across =
        moments.diagonal().cwiseProduct(region.normals.col(row));
    const double length = across.dot(region.normals.col(row));
    if (region.equal[row] && length > 0) {
      moments += across * across.transpose() / length;
    }
  }
  moments.diagonal() =
      (1 + 1e-8) * moments.diagonal().array() +
      std::pow(1e-9 * space_.length(), 2) +
      region.integer.cast<double>() * 0.1 / static_cast<double>(size);
  Matrix chosen = Matrix::Zero(size, center_.size());
  for (Index k = 0; k < size; ++k) chosen(k, numbers_[k]) = 1;
  const Eigen::LLT<Matrix> factor(
      Matrix(chosen * moments * chosen.transpose() * size));
  units_ = factor.matrixL().solve(chosen);
  for (const Index i : numbers_) reach_[i] = 1 / units_.col(i).norm();
}

// The search has fitted its last probes to the noise, so those set the units.
void NearbyCalls::FitInNoise() {
  if (!paired_ && numbers_.size() > kMostInIndependentNoise) return;
  std::vector<Vector> late;
  for (const Call& call : calls_) {
    if (call.late && !call.offset.isZero(0)) late.push_back(call.offset);
  }
  // A point counts once, since a search may heap its calls on the centre.
  late.erase(std::unique(late.begin(), late.end()), late.end());
  if (late.size() < 2 * numbers_.size()) return;
  for (int pass = 0; pass < 3; ++pass) {
    Shape(late);
    std::vector<double> distances(late.size());
    std::ranges::transform(late, distances.begin(), [&](const Vector& offset) {
      return ToUnits(offset).norm();
    });
    std::ranges::sort(distances);
    const double most = 2.5 * Quantile(distances, 0.7);
    std::erase_if(late, [&](const Vector& offset) {
      return ToUnits(offset).norm() > most;
    });
  }
  Fit(Within(0, 2 * kRadius), kRadius);
}

// With no noise the calls close in on the result. This takes the widest scale
// at which they show the curvature along most variables.
void NearbyCalls::FitExactly() {
  constexpr double kClearly = 4;
  const Vector sizes = space_.Magnitudes(center_).cwiseMax(
      space_.box().Widths().cwiseMin(space_.length()) / 2);
  std::tuple best(reach_, units_, regression_);
  size_t most_clear = 0;
  for (const double share : {0.03, 0.01, 3e-3, 1e-3, 1e-4}) {
    const Vector widths =
        (share * sizes)
            .cwiseMax(space_.region().integer.cast<double>().matrix());
    std::vector<Vector> directions;
    for (const Call& call : calls_) {
      const double distance = call.offset.cwiseQuotient(widths).norm();
      if (distance > 0.01 && distance < 8) {
        directions.emplace_back(call.offset / distance);
      }
    }
    if (at_center_.empty() || directions.size() < 2 * numbers_.size()) continue;
    Shape(directions);
    std::vector<const Call*> calls = Within(0.05, 8);
    calls.push_back(at_center_.data());
    Fit(calls, 0.5);
    const size_t clear = std::ranges::count_if(numbers_, [&](Index i) {
      const Estimate change = Between(
          center_ + reach_[i] * Vector::Unit(center_.size(), i), center_, 0);
      return std::abs(change.mean) > kClearly * change.standard_error();
    });
    if (clear > most_clear + most_clear / 4 || !std::get<2>(best)) {
      most_clear = clear;
      best = {reach_, units_, regression_};
    }
    if (4 * most_clear > 3 * numbers_.size()) break;
  }
  std::tie(reach_, units_, regression_) = std::move(best);
}

std::vector<const NearbyCalls::Call*> NearbyCalls::Within(double least,
                                                          double most) const {
  std::vector<const Call*> calls;
  for (const Call& call : calls_) {
    const double distance = ToUnits(call.offset).norm();
    if (distance >= least && distance <= most) calls.push_back(&call);
  }
  return calls;
}

void NearbyCalls::Fit(const std::vector<const Call*>& calls, double radius) {
  regression_.reset();
  std::unordered_map<int32_t, int> counts;
  for (const Call* call : calls) ++counts[call->seed];
  std::vector<const Call*> used = calls;
  if (paired_) {
    std::erase_if(used,
                  [&](const Call* call) { return counts[call->seed] < 2; });
  }
  if (used.empty()) return;
  const Index figures = std::ssize(used[0]->figures);
  LocalRegression::Data data = {Matrix(numbers_.size(), used.size()),
                                Matrix(used.size(), figures),
                                {},
                                paired_,
                                radius,
                                std::vector(figures, exact_)};
  for (Index figure = 0; figure < figures && at_center_.size() > 2; ++figure) {
    data.exact[figure] = std::ranges::all_of(at_center_, [&](const Call& call) {
      return call.figures[figure] == at_center_[0].figures[figure];
    });
  }
  std::unordered_map<int32_t, int> clusters;
  for (int i = 0; i < std::ssize(used); ++i) {
    data.points.col(i) = ToUnits(used[i]->offset);
    data.values.row(i) =
        Eigen::Map<const Vector>(used[i]->figures.data(), figures);
    data.clusters.push_back(
        paired_
            ? clusters.try_emplace(used[i]->seed, clusters.size()).first->second
            : i);
  }
  if (!regression_.emplace(data).ok()) regression_.reset();
}

double NearbyCalls::Mean(Index figure) const {
  RunningMoments moments;
  for (const Call& call : at_center_) moments.Add(call.figures[figure]);
  return moments.mean();
}

Estimate NearbyCalls::Compare(const std::vector<Call>& there,
                              Index figure) const {
  std::unordered_map<int32_t, double> by_seed;
  std::unordered_set<double> values;
  RunningMoments base;
  for (const Call& call : at_center_) {
    by_seed[call.seed] = call.figures[figure];
    values.insert(call.figures[figure]);
    base.Add(call.figures[figure]);
  }
  RunningMoments increases;
  for (const Call& call : there) {
    if (paired_ && !by_seed.contains(call.seed)) continue;
    increases.Add(call.figures[figure] -
                  (paired_ ? by_seed[call.seed] : base.mean()));
  }
  Estimate estimate = increases.estimate();
  if (exact_) return {estimate.mean, 0, 1};
  if (increases.count() < 3) return {};
  // A few calls may agree by chance. Pairs may also agree because their noise
  // cancels, which counts cannot be trusted to show.
  if (!paired_ || values.size() < by_seed.size()) {
    const auto count = static_cast<double>(increases.count());
    const double pooled =
        ((count - 1) * increases.variance() + kPooledCalls * base.variance()) /
        (count - 1 + kPooledCalls);
    estimate.variance = std::fmax(estimate.variance, pooled / count);
    estimate.degrees_of_freedom +=
        std::min(kPooledCalls, static_cast<double>(base.count() - 1));
  }
  if (!paired_) estimate.variance += base.estimate().variance;
  estimate.variance *= std::pow(AllowanceForChoice(neighbours_.size()), 2);
  return estimate;
}

Estimate NearbyCalls::Between(const Vector& to, const Vector& from,
                              Index figure) const {
  const Mask moved = to.array() != center_.array();
  if (at_these_integers_ &&
      !(space_.region().integer && (moved || from.array() != center_.array()))
           .any()) {
    return at_these_integers_->Between(to, from, figure);
  }
  const bool same = space_.SameCategories(to, center_);
  if (from == center_ && moved.count() == 1 &&
      (exact_ || !same || !regression_)) {
    const Index variable = std::ranges::find(moved, true) - moved.begin();
    const auto found = neighbours_.find({variable, to[variable]});
    if (found != neighbours_.end()) return Compare(found->second, figure);
  }
  if (!same || !regression_) return {};
  const auto [estimate, error] = regression_->Between(
      ToUnits(to - center_), ToUnits(from - center_), figure);
  return {estimate, std::pow(kSelectionAllowance * error, 2),
          regression_->degrees_of_freedom()};
}

}  // namespace stratopt::internal
