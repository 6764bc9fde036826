#include "stratopt/solvers/auto/global/pareto_search.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <numeric>
#include <utility>
#include <vector>

#include "stratopt/base/least.h"
#include "stratopt/models/hypervolume.h"
#include "stratopt/sampling/mix.h"
#include "stratopt/sampling/quantiles.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::ArrayXXd;
using Eigen::Index;

// As a share of the frontier's extent, how far past its worst the volume is
// counted. That is what its ends are worth.
constexpr double kMargin = 0.1;
// A gain in one objective that costs a thousand times as much in another does
// not stretch the frontier.
constexpr double kLeastTrade = 1e-3;
constexpr int64_t kParetoTrials = 240;
constexpr int64_t kSafetyPoints = 10;
// In the model's standard errors, a difference that may be none.
constexpr double kSameErrors = 2;

// Twice the start's size either way, where there is no bound.
Box FiniteBox(const SearchSpace& space) {
  const Box& box = space.box();
  const Vector sizes = space.Magnitudes(space.start()).cwiseMax(1);
  const Vector reach =
      (box.Widths().array() < 1e5 * sizes.array()).select(HUGE_VAL, 2 * sizes);
  return {box.lower.cwiseMax(space.start() - reach),
          box.upper.cwiseMin(space.start() + reach)};
}

ArrayXd Widths(const ArrayXXd& values) {
  const ArrayXd low = values.rowwise().minCoeff();
  return (values.rowwise().maxCoeff() - low).max(1e-9 * low.abs() + 1e-100);
}

// What `value` would add to the volume in place of the nearest of `front`, or
// beside them if they are too few. If it adds none, minus how far it is behind.
std::pair<double, Index> Gain(ArrayXXd front, double volume,
                              const ArrayXd& value, bool full) {
  Index nearest = 0;
  (front.colwise() - value).square().colwise().sum().minCoeff(&nearest);
  const double behind =
      (-(front.colwise() - value)).colwise().minCoeff().maxCoeff();
  if (behind >= 0) return {-1 - behind, nearest};
  const Index count = front.cols();
  front.conservativeResize(Eigen::NoChange, count + 1);
  front.col(count) = value;
  // A point far past an end widens the frontier, which the volume cannot show.
  const double beyond = -kMargin * std::min(0.0, value.minCoeff());
  const double added = Hypervolume(front) - volume + beyond;
  if (!full) return {added, nearest};
  front.col(nearest) = value;
  return {std::max(added / 10, Hypervolume(front) - volume + beyond), nearest};
}

}  // namespace

ParetoSearch::ParetoSearch(Search& search, Index further, size_t points)
    : search_(search),
      goal_(search.goal()),
      rows_(further + 1),
      points_(points),
      stream_(search.stream()),
      model_(search.space(), goal_, further, FiniteBox(search.space()),
             stream_) {
  std::iota(rows_.begin() + 1, rows_.end(), goal_.response_count() - further);
  const Archive& earlier = search.earlier().archive;
  for (const Archive::Entry& entry : earlier.entries()) {
    const int64_t scenario = earlier.scenario(entry.first);
    const uint64_t block =
        scenario == Archive::kNoScenario ? stream_.Bits() : Mix(scenario);
    Add(earlier.SampleAt(entry), -1 - static_cast<int>(block >> 34));
    // Learning thins the points, which a fit needs.
    if (model_.points().size() % (GlobalModel::kMostPoints * 3 / 2) == 0) {
      Learn();
    }
  }
  // So many stand in for the first design.
  if (std::ssize(earlier.entries()) > 2 * search.space().dimension()) {
    rounds_ = 1;
    Learn();
  }
}

ArrayXXd ParetoSearch::Objectives(const GlobalModel::Forecast& forecast) const {
  return forecast.responses(rows_, Eigen::all);
}

ParetoSearch::Front ParetoSearch::FrontOf(
    const std::vector<Vector>& points,
    const GlobalModel::Forecast& forecast) const {
  const double least = forecast.violations.minCoeff();
  std::vector<Index> feasible;
  for (Index j = 0; j < forecast.violations.size(); ++j) {
    if (forecast.violations[j] == least && (least == 0 || feasible.empty())) {
      feasible.push_back(j);
    }
  }
  ArrayXXd values = Objectives(forecast)(Eigen::all, feasible);
  const ArrayXXd scaled =
      values.colwise() / Widths(values(Eigen::all, Nondominated(values)));
  const ArrayXXd proper = values(
      Eigen::all,
      Nondominated(scaled.rowwise() + kLeastTrade * scaled.colwise().sum()));
  Front front = {
      .ideal = proper.rowwise().minCoeff(),
      .widths = (1 + kMargin) * Widths(proper.cols() > 1 ? proper : values)};
  values = (values.colwise() - front.ideal).colwise() / front.widths;
  std::vector<Index> subset = BestSubset(values, points_);
  if (proper.cols() > 1) {
    std::erase_if(subset,
                  [&](Index j) { return values.col(j).maxCoeff() > 1; });
  }
  std::ranges::sort(subset, {}, [&](Index j) { return values(0, j); });
  front.values = values(Eigen::all, subset);
  for (const Index j : subset) front.points.push_back(points[feasible[j]]);
  return front;
}

// The best trial point for each place of the front, and then the next best.
std::vector<Vector> ParetoSearch::Propose(size_t count) {
  if (!front_) return model_.Spread(static_cast<int64_t>(count));
  const Front& front = *front_;
  const int64_t trials = kParetoTrials + 8 * static_cast<int64_t>(count);
  const double volume = Hypervolume(front.values);
  const double optimism = rounds_ % 2 == 0 ? -1.5 : -0.5;
  const std::vector<Vector> called =
      noisy() ? std::vector<Vector>() : model_.Places();
  std::vector<Vector> points = model_.Around(front.points, trials, false);
  std::ranges::move(model_.Spread(trials / 6), std::back_inserter(points));
  std::vector<Vector> chosen;
  // The second pass looks round the best of the first.
  for (int pass = 0; pass < 2; ++pass) {
    if (!chosen.empty()) {
      points = model_.Around(chosen, trials / 2, true);
      std::ranges::move(std::exchange(chosen, {}), std::back_inserter(points));
    }
    const GlobalModel::Forecast forecast =
        model_.Predict(points, optimism, optimism / 2);
    const ArrayXXd values =
        (Objectives(forecast).colwise() - front.ideal).colwise() / front.widths;
    std::vector<std::pair<double, double>> ranks;
    std::vector<Index> places;
    for (Index j = 0; j < values.cols(); ++j) {
      const auto [gain, place] = std::isinf(forecast.violations[j])
                                     ? std::pair<double, Index>()
                                     : Gain(front.values, volume, values.col(j),
                                            front.points.size() == points_);
      ranks.emplace_back(forecast.violations[j], -gain);
      places.push_back(place);
    }
    const std::vector<size_t> order = Least(ranks);
    std::vector<size_t> taken(front.points.size());
    for (size_t each = 1; each <= count && chosen.size() < count; ++each) {
      for (const size_t j : order) {
        if (chosen.size() == count || taken[places[j]] >= each ||
            (ranks[j].first > 0 && each < count) ||
            std::ranges::count(chosen, points[j]) +
                    std::ranges::count(called, points[j]) >
                0) {
          continue;
        }
        ++taken[places[j]];
        chosen.push_back(points[j]);
      }
    }
  }
  return chosen;
}

Task<bool> ParetoSearch::Call(const std::vector<Vector>& points,
                              int64_t calls) {
  const Scenarios scenarios = search_.NextScenarios(calls);
  std::vector<Sample> samples;
  samples.reserve(points.size());
  for (const Vector& x : points) {
    samples.push_back(search_.NewSample(x, scenarios));
  }
  if (points.empty()) co_return false;
  if (!co_await search_.Grow(samples, calls)) co_return false;

  const Vector retried = std::exchange(failed_, {});
  for (const Sample& sample : samples) {
    Add(sample, rounds_);
    const bool failed = sample.moments.count() < sample.size();
    // A point that has both failed and worked shows that failures come by
    // chance, so their share must be kept low.
    if (sample.moments.count() > 0 && search_.noise().has_outcomes() &&
        (failed || (retried.size() > 0 && sample.x == retried))) {
      goal_.LimitFailures();
    }
    if (failed && std::has_single_bit(++failed_points_)) failed_ = sample.x;
  }
  if (failed_.size() == 0 || !goal_.limits_failures()) co_return true;
  // Scenarios that have failed show best where others would be safe.
  samples.clear();
  for (const Vector& x : model_.Spread(
           std::min(kSafetyPoints, search_.remaining() / calls / 4))) {
    samples.push_back(search_.NewSample(x, scenarios));
  }
  if (!co_await search_.Grow(samples, calls)) co_return false;
  for (const Sample& sample : samples) Add(sample, rounds_);
  co_return true;
}

void ParetoSearch::Add(const Sample& sample, int block) {
  DesignPoint point = EmptyPoint(sample.x, goal_.response_count());
  const ArrayXXd responses = goal_.DefinedResponses(sample);
  for (const auto& call : responses.colwise()) {
    if (sample.mostly_worked() && call.allFinite()) AddCall(call, point);
  }
  point.failures = static_cast<double>(sample.size() - sample.moments.count());
  point.block =
      search_.noise().common() ? block : static_cast<int>(stream_.Bits() >> 33);
  model_.Add(std::move(point));
}

// It forgets the points that lie furthest from the front.
void ParetoSearch::Learn() {
  if (!model_.Fit(noisy())) return;
  const std::vector<Vector> called = model_.Places();
  const GlobalModel::Forecast forecast =
      noisy() ? model_.Predict(called, 0) : model_.Observed();
  if (std::isinf(forecast.violations.minCoeff())) return;
  front_ = FrontOf(called, forecast);
  ArrayXd distances = ArrayXd::Constant(std::ssize(called), HUGE_VAL);
  for (Index j = 0; j < distances.size(); ++j) {
    for (const Vector& x : front_->points) {
      distances[j] = std::min(distances[j], model_.Distance(x, called[j]));
    }
    // Chance keeps some that are far, without which it would go back there.
    distances[j] *= std::pow(stream_.Uniform(), 2);
  }
  model_.Thin(distances);
}

Task<bool> ParetoSearch::Round() {
  const SearchSpace& space = search_.space();
  const int64_t size = space.dimension();
  const int64_t left = search_.remaining();
  const int64_t budget = search_.search_budget();
  // In noise, the later points of a long run get more calls each.
  const int64_t calls =
      std::min(left, CallsPerPoint(goal_, noisy(),
                                   goal_.composite() ? budget : search_.calls(),
                                   10 * (size + 2)));
  if (calls <= 0) co_return false;
  const int64_t wanted =
      rounds_ == 0
          ? std::min<int64_t>(
                {3 * size + 4, budget / calls / 4, GlobalModel::kMostPoints})
          : std::max(search_.batch() / calls,
                     std::clamp<int64_t>(search_.calls() / calls / 25, 3, 40));
  std::vector<Vector> points =
      Propose(std::clamp<int64_t>(wanted, 1, left / calls));
  if (rounds_ == 0) points[0] = space.start();
  // Calling the front again on new scenarios shows any noise.
  if (front_ && !search_.noise().declared_absent() &&
      std::has_single_bit(static_cast<unsigned>(rounds_)) &&
      (search_.noise().kind() == NoiseFound::kUnknown || !noisy()) &&
      !points.empty()) {
    points.back() = front_->points[stream_.Bits() % front_->points.size()];
  }
  if (failed_.size() > 0 && !points.empty() &&
      !search_.noise().declared_absent() && !goal_.limits_failures()) {
    points.front() = failed_;
  }
  ++rounds_;
  if (!co_await Call(points, calls)) co_return false;
  Learn();
  if (!front_) co_return true;
  co_return search_.Offer({.x = front_->points[0], .radius = NAN});
}

std::vector<Vector> ParetoSearch::Answer(double confidence) {
  if (!front_) return {};
  if (!noisy()) return front_->points;
  // The model knows better points than those that were called. It is taken at
  // its word only with a margin.
  Front front = *front_;
  for (int pass = 0; pass < 4; ++pass) {
    std::vector<Vector> points =
        model_.Around(front.points, kParetoTrials, true);
    std::ranges::copy(pass == 0 ? model_.Places() : front.points,
                      std::back_inserter(points));
    const GlobalModel::Forecast forecast =
        model_.Predict(points, 0.5, NormalQuantile(confidence));
    if (std::isinf(forecast.violations.minCoeff())) break;
    front = FrontOf(points, forecast);
    Collapse(front);
  }
  return front.points;
}

// If one point is about as good as any in every objective, the rest of the
// front is made of the model's errors.
void ParetoSearch::Collapse(Front& front) {
  const ArrayXXd means = Objectives(model_.Predict(front.points, 0));
  const ArrayXd errors = (Objectives(model_.Predict(front.points, 1)) - means)
                             .rowwise()
                             .maxCoeff();
  const ArrayXXd behind =
      (means.colwise() - means.rowwise().minCoeff()).colwise() /
      errors.max(1e-300);
  Index best = 0;
  if (behind.colwise().maxCoeff().minCoeff() > kSameErrors) return;
  behind.colwise().sum().minCoeff(&best);
  front.points = {front.points[best]};
}

}  // namespace stratopt::internal
