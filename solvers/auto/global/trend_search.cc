#include "stratopt/solvers/auto/global/trend_search.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <deque>
#include <utility>
#include <vector>

#include "stratopt/base/principal_axes.h"
#include "stratopt/models/ellipsoid.h"
#include "stratopt/models/ridge_quadratic.h"
#include "stratopt/solvers/auto/common/random_turn.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

constexpr size_t kMostPoints = 1500;

class TrendSearch {
 public:
  TrendSearch(const Context& context, const Box& box, const Vector& first)
      : context_(context),
        box_(box),
        center_(first),
        ellipsoid_(Ellipsoid::AlongAxes(settings_.first_width *
                                        (box.upper - box.lower))),
        fit_(center_.size()) {}

  Task<> Sample(int64_t count);
  // `count` is how many points are new, and `left` the share of the calls that
  // is still to come.
  void Step(int64_t count, double left);
  Start End() const {
    return {context_.search.space().Project(center_), ellipsoid_.Extents()};
  }

 private:
  void Fit(int64_t count);

  const Context& context_;
  const GlobalSettings& settings_ = context_.settings.global;
  const Box& box_;
  Vector center_;
  // One standard deviation of the points.
  Ellipsoid ellipsoid_;
  RidgeQuadratic fit_;
  // Infeasible points have an infinite value.
  std::deque<std::pair<Vector, double>> points_;
};

Task<> TrendSearch::Sample(int64_t count) {
  Stream& stream = context_.search.stream();
  const Index size = center_.size();
  std::vector<Vector> points;
  // Opposite pairs keep the curvature's error out of the slope.
  while (std::ssize(points) < count) {
    const Matrix directions = ellipsoid_.radii() * RandomTurn(size, stream);
    for (Index i = 0; i < size && std::ssize(points) < count; ++i) {
      const double length =
          std::sqrt(static_cast<double>(size)) * stream.Uniform(0.4, 1.4);
      for (const double side : {length, -length}) {
        const Vector x = center_ + side * directions.col(i);
        points.push_back(context_.search.space().Project(
            box_.Project(2 * box_.Project(x) - x)));
      }
    }
  }
  for (const DesignPoint& point : co_await context_.oracle.Survey(points)) {
    points_.emplace_back(point.x, context_.goal.Violation(point) == 0
                                      ? point.means[0]
                                      : HUGE_VAL);
    if (points_.size() > kMostPoints) points_.pop_front();
  }
}

void TrendSearch::Fit(int64_t count) {
  const Index total = std::ssize(points_);
  Matrix offsets(center_.size(), total);
  ArrayXd values(total);
  for (Index i = 0; i < total; ++i) {
    offsets.col(i) = points_[i].first - center_;
    values[i] = points_[i].second;
  }
  offsets = ellipsoid_.ToUnits(offsets);
  // Points count fully out to a little beyond the new ones, and then hardly.
  const ArrayXd weights = 1 / (1 + (offsets.colwise().squaredNorm().array() /
                                    (2 * static_cast<double>(center_.size())))
                                       .pow(4));
  std::vector<Index> near;
  for (Index i = 0; i < total; ++i) {
    if (weights[i] > 0.01 || i >= total - count) near.push_back(i);
  }
  const ArrayXd feasible = (values < HUGE_VAL).select(values, -HUGE_VAL);
  values = values.min(feasible(near).maxCoeff());
  values -= values(near).minCoeff();
  // A logarithm keeps the highest values from outvoting the rest.
  fit_.Fit(offsets(Eigen::all, near),
           (values(near) +
            Typical(values.tail(std::min(total, std::max<Index>(count, 10)))))
               .log(),
           weights(near));
}

void TrendSearch::Step(int64_t count, double left) {
  Fit(count);
  if (!fit_.ok()) return;
  const QuadraticModel& model = fit_.model();
  const PrincipalAxes axes(model.hessian);
  const ArrayXd curvatures = axes.variances.array().max(0);
  const ArrayXd stiffness =
      curvatures + fit_.slope_error() +
      settings_.trend_damping * axes.variances.cwiseAbs().mean();
  Vector step =
      -axes.directions *
      ((axes.directions.transpose() * model.gradient).array() / stiffness)
          .matrix();
  const double length =
      step.norm() / std::sqrt(static_cast<double>(step.size()));
  step *= std::min(1.0, settings_.longest_trend_step / length);
  center_ = box_.Project(center_ + ellipsoid_.radii() * step);
  // How many times the ellipsoid is as wide as the minimum is uncertain.
  const double precision = curvatures.mean() / fit_.slope_error();
  const double shrinkage =
      std::clamp(settings_.trend_shrinkage *
                     std::log(precision / (settings_.precision * left) + 1e-9),
                 0.0, settings_.most_shrinkage) *
      std::max(0.0, 1 - length);
  const ArrayXd logs = stiffness.log();
  ellipsoid_.Transform(axes.directions *
                       (settings_.reshaping * (logs.mean() - logs) - shrinkage)
                           .exp()
                           .matrix()
                           .asDiagonal() *
                       axes.directions.transpose());
  ellipsoid_.Confine((box_.upper - box_.lower) / 3);
}

}  // namespace

Task<Start> FollowTrend(const Context& context, const Box& box,
                        const Vector& first, int64_t calls) {
  TrendSearch search(context, box, first);

  const auto count =
      std::max<int64_t>({4, context.search.batch(), context.Sweeps(0.6),
                         calls / context.settings.global.trend_fits});
  for (int64_t left = calls; left >= count; left -= count + count % 2) {
    co_await search.Sample(count);
    if (!context.running()) break;
    search.Step(count, std::max(context.settings.global.least_left,
                                static_cast<double>(left) /
                                    static_cast<double>(calls)));
  }
  co_return search.End();
}

}  // namespace stratopt::internal
