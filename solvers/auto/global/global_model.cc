#include "stratopt/solvers/auto/global/global_model.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "stratopt/base/least.h"
#include "stratopt/models/surrogate.h"
#include "stratopt/solvers/goal/statistics.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

// In warped units, how near its limit an equality counts as met.
constexpr double kEqualityBand = 0.02;

// A point with no value is as good as one that fails.
double FailureShare(const DesignPoint& point) {
  return point.defined() ? point.failure_share() : 1;
}

}  // namespace

double GlobalModel::Warp::Forward(double value) const {
  const double height = (value - knee) / unit;
  return (height > 0 ? std::log1p(height) : height) * 2 + 0.5;
}

double GlobalModel::Warp::Backward(double value) const {
  const double height = (value - 0.5) / 2;
  return knee +
         unit * (height > 0 ? std::expm1(std::min(height, 50.0)) : height);
}

GlobalModel::GlobalModel(const SearchSpace& space, const Goal& goal,
                         Index objectives, Box box, Stream& stream)
    : space_(space),
      goal_(goal),
      objectives_(objectives),
      box_(std::move(box)),
      stream_(stream) {
  box_ = {space.categorical().select(space.box().lower, box_.lower),
          space.categorical().select(space.box().upper, box_.upper)};
}

std::vector<Vector> GlobalModel::Places() const {
  std::vector<Vector> places(points_.size());
  std::ranges::transform(points_, places.begin(), &DesignPoint::x);
  return places;
}

void GlobalModel::Thin(const ArrayXd& ranks) {
  if (points_.size() <= kMostPoints) return;
  std::vector<std::pair<double, double>> keys;
  for (const double rank : ranks) keys.emplace_back(rank, -std::ssize(keys));
  std::vector<size_t> order = Least(keys, kMostPoints);
  std::ranges::sort(order);
  std::vector<DesignPoint> kept;
  kept.reserve(order.size());
  for (const size_t i : order) kept.push_back(std::move(points_[i]));
  points_ = std::move(kept);
}

Matrix GlobalModel::ToUnits(std::span<const Vector> points) const {
  const Vector widths = space_.categorical().select(1, box_.Widths());
  Matrix units(widths.size(), points.size());
  for (Index j = 0; j < units.cols(); ++j) {
    units.col(j) = points[j].cwiseQuotient(widths);
  }
  return units;
}

bool GlobalModel::Fit(bool noisy) {
  const size_t worked = std::ranges::count_if(points_, &DesignPoint::defined);
  if (worked == 0) return false;
  const Index responses = goal_.response_count();
  const size_t before = processes_.size();
  const bool failures = std::ranges::any_of(
      points_,
      [](const DesignPoint& point) { return FailureShare(point) > 0; });
  processes_.resize(responses + (failures ? 1 : 0),
                    GaussianProcess(space_.categorical()));
  warps_.resize(processes_.size());
  const bool learns = 4 * points_.size() > 5 * learned_at_ || ++fits_ % 12 == 0;
  if (learns) learned_at_ = points_.size();
  for (Index response = 0; response < std::ssize(processes_); ++response) {
    std::vector<const DesignPoint*> used;
    std::vector<Vector> places;
    std::vector<double> values;
    for (const DesignPoint& point : points_) {
      if (response < responses && !point.defined()) continue;
      used.push_back(&point);
      places.push_back(point.x);
      values.push_back(response < responses ? point.means[response]
                                            : FailureShare(point));
    }
    std::vector<double> sorted = values;
    std::ranges::sort(sorted);
    Warp& warp = warps_[response];
    warp.knee = Quantile(sorted, 0.75);
    warp.unit = warp.knee > sorted[0] ? warp.knee - sorted[0]
                                      : sorted.back() - sorted[0];
    if (response == responses) warp = {.knee = 1, .unit = 1};
    if (warp.unit == 0) warp.unit = 1e-9 * std::max(std::abs(warp.knee), 1e-9);
    const Index count = std::ssize(used);
    GaussianProcess::Data data = {ToUnits(places), Vector(count), Vector(count),
                                  Eigen::VectorXi(count)};
    for (Index i = 0; i < count; ++i) {
      data.values[i] = warp.Forward(values[i]);
      data.calls[i] =
          std::max(1.0, used[i]->calls +
                            (response == responses ? used[i]->failures : 0));
      // A scenario's failures must count against their points.
      data.blocks[i] = response == responses && goal_.limits_failures()
                           ? static_cast<int>(i)
                           : used[i]->block;
    }
    processes_[response].Fit(std::move(data),
                             response >= static_cast<Index>(before) ? 20
                             : learns                               ? 6
                                                                    : 0,
                             noisy || response == responses);
  }
  failure_limit_ = 0.5;
  if (failures && goal_.limits_failures()) {
    // If calls fail everywhere, the points where they do least must pass. So
    // must the others, as far as they may be no worse.
    const auto [means, deviations] =
        processes_.back().Predict(ToUnits(Places()));
    Index safest = 0;
    const double least = means.minCoeff(&safest);
    const double slack =
        std::max(0.7 * deviations[safest],
                 3 * deviations[safest] - (means.maxCoeff() - least));
    failure_limit_ =
        std::max(goal_.failure_limit(), warps_.back().Backward(least + slack));
  }
  return true;
}

GlobalModel::Forecast GlobalModel::Predict(std::span<const Vector> points,
                                           double errors,
                                           double constraint_errors) const {
  const Matrix units = ToUnits(points);
  const Index responses = goal_.response_count();
  Forecast forecast = {Eigen::ArrayXXd(responses, units.cols()),
                       ArrayXd::Zero(units.cols())};
  for (Index i = 0; i < std::ssize(processes_); ++i) {
    const auto [means, deviations] = processes_[i].Predict(units);
    const Warp& warp = warps_[i];
    if (IsConstraint(i) && goal_.constraint(i).relation == Relation::kEqual) {
      forecast.violations +=
          ((means - warp.Forward(0)).abs() +
           std::min(constraint_errors, 0.0) * deviations - kEqualityBand)
              .max(0);
    } else if (IsConstraint(i) || i == responses) {
      // Few failures leave wide errors, which would rule out too much.
      const double caution = i < responses             ? 1
                             : goal_.limits_failures() ? 0.4
                                                       : 0;
      forecast.violations += (means + caution * constraint_errors * deviations -
                              warp.Forward(i == responses ? failure_limit_ : 0))
                                 .max(0);
    }
    for (Index j = 0; j < means.size() && i < responses; ++j) {
      forecast.responses(i, j) =
          warp.Backward(means[j] + errors * deviations[j]);
    }
  }
  // Rounding may have defeated a fit.
  forecast.violations =
      forecast.responses.isFinite().colwise().all().transpose().select(
          forecast.violations, HUGE_VAL);
  return forecast;
}

GlobalModel::Forecast GlobalModel::Observed() const {
  const Index count = std::ssize(points_);
  Forecast forecast = {Eigen::ArrayXXd(goal_.response_count(), count),
                       ArrayXd::Zero(count)};
  for (Index j = 0; j < count; ++j) {
    const DesignPoint& point = points_[j];
    forecast.responses.col(j) = point.means;
    if (!point.defined()) forecast.violations[j] = HUGE_VAL;
    for (Index i = 1; IsConstraint(i) && point.defined(); ++i) {
      if (!goal_.Meets(point, i)) {
        forecast.violations[j] += std::abs(point.means[i]) / warps_[i].unit;
      }
    }
  }
  return forecast;
}

Vector GlobalModel::Admit(Vector x) const {
  x = space_.box().Project(
      space_.region().integer.select(x.array().round(), x));
  return space_.Admits(x) ? x : space_.Project(x);
}

std::vector<Vector> GlobalModel::Spread(int64_t count) {
  std::vector<Vector> points(count, Vector(box_.lower.size()));
  std::vector<int64_t> cells(count);
  std::iota(cells.begin(), cells.end(), 0);
  for (Index i = 0; i < box_.lower.size(); ++i) {
    const double margin = space_.region().integer[i] ? 0.5 : 0;
    for (int64_t j = 0; j < count; ++j) {
      std::swap(cells[j], cells[j + stream_.Bits() % (count - j)]);
      points[j][i] =
          std::lerp(box_.lower[i] - margin, box_.upper[i] + margin,
                    (static_cast<double>(cells[j]) + stream_.Uniform()) /
                        static_cast<double>(count));
    }
  }
  for (Vector& x : points) x = Admit(x);
  return points;
}

std::vector<Vector> GlobalModel::Around(std::span<const Vector> anchors,
                                        int64_t count, bool keep_categories) {
  const Index size = box_.lower.size();
  const Vector widths = box_.Widths();
  const auto any = [&]() -> const Vector& {
    return anchors[stream_.Bits() % anchors.size()];
  };
  std::vector<Vector> points;
  points.reserve(count);
  for (int64_t j = 0; j < count; ++j) {
    Vector x = anchors[j % anchors.size()];
    const double length =
        0.4 * std::pow(0.003, std::pow(stream_.Uniform(), 1.5));
    const double share =
        j % 3 == 0 ? 1 : std::min(0.5, 2.0 / static_cast<double>(size));
    // The line to another anchor follows a valley or a frontier.
    const Vector along = stream_.Uniform() < 0.3
                             ? Vector(stream_.Normal(0, 0.4) * (any() - x))
                             : Vector::Zero(size);
    const auto chosen = static_cast<Index>(stream_.Bits() % size);
    for (Index i = 0; i < size; ++i) {
      const bool moves =
          i == chosen ||
          stream_.Uniform() < (space_.categorical()[i] ? 0.1 : share);
      if (space_.categorical()[i]) {
        if (moves && !keep_categories) {
          x[i] = stream_.Uniform(-0.5, widths[i] + 0.5);
        }
        continue;
      }
      x[i] += along[i];
      if (moves) {
        x[i] += stream_.Normal(
            0,
            std::max(length * widths[i], space_.region().integer[i] ? 0.5 : 0));
      }
    }
    points.push_back(Admit(x));
  }
  return points;
}

double GlobalModel::Distance(const Vector& x, const Vector& other) const {
  return (x - other).cwiseQuotient(box_.Widths()).norm() / std::sqrt(x.size()) +
         (space_.SameCategories(x, other) ? 0 : 1);
}

int64_t CallsPerPoint(const Goal& goal, bool noisy, int64_t calls,
                      int64_t points) {
  if (!noisy) return 1;
  int64_t wanted = goal.composite() ? 2 * goal.least_calls() : 1;
  for (Index i = 0; i < goal.response_count(); ++i) {
    if (!goal.composite(i)) continue;
    for (const Statistic& statistic : goal.expression(i)->statistics) {
      if (statistic.is_tail()) {
        wanted = std::max<int64_t>(wanted, std::llround(2 / statistic.tail()));
      }
    }
  }
  return std::max({goal.least_calls(), std::min(wanted, calls / points),
                   calls / static_cast<int64_t>(GlobalModel::kMostPoints)});
}

}  // namespace stratopt::internal
