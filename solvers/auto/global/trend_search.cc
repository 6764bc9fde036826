#include "stratopt/solvers/auto/global/trend_search.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <deque>
#include <utility>
#include <vector>

#include "stratopt/base/principal_axes.h"
#include "stratopt/models/ellipsoid.h"
#include "stratopt/models/least_distance.h"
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
        fit_(center_.size()) {
    // The run's first calls were far apart, and show where the constraints lie.
    const Design design =
        context.oracle.violations() > 0 ? context.oracle.Surveyed() : Design();
    for (int64_t i = 0; i < std::min(context.Sweeps(3), std::ssize(design));
         ++i) {
      points_.push_back({design[i].x, design[i].means});
    }
  }

  Task<> Sample(int64_t count);
  // `count` is how many points are new, and `left` the share of the calls that
  // is still to come.
  void Step(int64_t count, double left);
  Start End() const {
    return {context_.search.space().Project(center_), ellipsoid_.Extents()};
  }

 private:
  void Fit(int64_t count);
  void FitPlanes(const Matrix& offsets, const ArrayXd& weights);
  // The step that keeps to those planes, if the objective has this root of its
  // inverse Hessian.
  Vector Restricted(const Vector& step, const Matrix& root) const;

  const Context& context_;
  const GlobalSettings& settings_ = context_.settings.global;
  const Box& box_;
  Vector center_;
  // One standard deviation of the points.
  Ellipsoid ellipsoid_;
  RidgeQuadratic fit_;
  Design points_;
  // In radii, the planes of the constraints that some point has broken.
  Matrix normals_;
  Vector limits_;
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
    points_.push_back({point.x, point.means});
    if (points_.size() > kMostPoints) points_.pop_front();
  }
}

void TrendSearch::Fit(int64_t count) {
  const Index total = std::ssize(points_);
  Matrix offsets(center_.size(), total);
  ArrayXd values(total);
  for (Index i = 0; i < total; ++i) {
    offsets.col(i) = points_[i].x - center_;
    values[i] = points_[i].defined() ? points_[i].means[0] : HUGE_VAL;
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
  FitPlanes(offsets, (values < HUGE_VAL).select(weights, 0.0));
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

void TrendSearch::FitPlanes(const Matrix& offsets, const ArrayXd& weights) {
  const Index size = offsets.rows();
  const Index count =
      context_.oracle.violations() > 0 ? context_.goal.response_count() - 1 : 0;
  // A term for curvature keeps that out of the level.
  Matrix features(size + 2, offsets.cols());
  features << offsets,
      offsets.colwise().squaredNorm() / static_cast<double>(size),
      Matrix::Ones(1, offsets.cols());
  Matrix values = Matrix::Zero(offsets.cols(), count);
  for (Index i = 0; i < values.rows(); ++i) {
    if (weights[i] > 0) values.row(i) = points_[i].means.tail(count);
  }
  const Matrix weighted = features * weights.matrix().asDiagonal();
  Matrix gram = weighted * features.transpose();
  gram.diagonal().array() += 1e-6;
  gram(size, size) += 0.3;
  const Matrix fit = Ellipsoid(gram).ToUnits(weighted * values);
  normals_ = fit.topRows(size);
  limits_ = -fit.row(size + 1);
}

Vector TrendSearch::Restricted(const Vector& step, const Matrix& root) const {
  if (limits_.size() == 0) return step;
  LeastDistance program(root.transpose() * normals_,
                        limits_ - normals_.transpose() * step);
  return program.Solve() ? Vector(step + root * program.point()) : step;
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
  step = Restricted(step,
                    axes.directions * stiffness.rsqrt().matrix().asDiagonal());
  const double length =
      step.norm() / std::sqrt(static_cast<double>(step.size()));
  step *= std::min(1.0, settings_.longest_trend_step *
                            (limits_.size() > 0 ? 2 : 1) / length);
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
