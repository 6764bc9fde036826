#include "stratopt/solvers/auto/global/evolution_strategy.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "stratopt/base/principal_axes.h"

namespace stratopt::internal {

using Eigen::ArrayXd;
using Eigen::Index;

EvolutionStrategy::EvolutionStrategy(const Context& context, const Vector& x,
                                     const Vector& radii)
    : context_(context),
      mean_(x),
      best_(x),
      ellipsoid_(Ellipsoid::AlongAxes(radii)),
      path_(Vector::Zero(x.size())) {
  const double count =
      std::max(std::floor(4 + 3 * std::log(static_cast<double>(x.size()))),
               static_cast<double>(context.search.batch()));
  const ArrayXd logs = ((count + 1) / 2 /
                        ArrayXd::LinSpaced(static_cast<Index>(count), 1, count))
                           .log();
  weights_ = logs.max(0) / logs.max(0).sum() - logs.min(0) / logs.min(0).sum();
}

// Normal draws at right angles or opposite to each other, which waste fewer
// calls.
Matrix EvolutionStrategy::Draw() {
  Stream& stream = context_.search.stream();
  const Index size = mean_.size();
  Matrix draws(size, weights_.size());
  Matrix turn;
  for (Index i = 0; i < draws.cols(); ++i) {
    if (i % size == 0) {
      turn = i % (2 * size) == 0 ? RandomTurn(size, stream) : -turn;
    }
    for (double& part : draws.col(i)) part = stream.Normal();
    draws.col(i) = draws.col(i).norm() * turn.col(i % size);
  }
  return draws;
}

// The rates are CMA-ES's usual ones, but the shape's are half as high again.
void EvolutionStrategy::Adapt(const Matrix& draws) {
  const auto size = static_cast<double>(mean_.size());
  const Vector parents = weights_.cwiseMax(0);
  const double mass = 1 / parents.squaredNorm();
  const double fading = (mass + 2) / (size + mass + 5);
  const double rank_one = 3 / (std::pow(size + 1.3, 2) + mass);
  const double rank_many = std::min(
      0.5, 3 * (mass - 1.75 + 1 / mass) / (std::pow(size + 2, 2) + mass));
  const Vector step = draws * parents;
  mean_ = context_.search.space().Project(mean_ + ellipsoid_.radii() * step);
  path_ = (1 - fading) * path_ + std::sqrt(fading * (2 - fading) * mass) * step;
  const PrincipalAxes change(rank_one * path_ * path_.transpose() +
                             rank_many * draws * weights_.asDiagonal() *
                                 draws.transpose());
  const double growth =
      fading / (1 + fading) *
      (path_.norm() / std::sqrt(size - 0.5 + 1 / (8 * size)) - 1);
  ellipsoid_.Transform(change.directions *
                       ((change.variances.array() - rank_one) / 2 + growth)
                           .min(1)
                           .exp()
                           .matrix()
                           .asDiagonal() *
                       change.directions.transpose());
  ellipsoid_.Confine(context_.Extents(mean_));
}

Task<> EvolutionStrategy::Advance(int64_t calls) {
  Oracle& oracle = context_.oracle;
  for (; calls > weights_.size() / 2 && !context_.Negligible(Extents());
       calls -= weights_.size()) {
    Matrix draws = Draw();
    std::vector<Vector> points;
    for (auto draw : draws.colwise()) {
      const Vector x = mean_ + ellipsoid_.radii() * draw;
      points.push_back(context_.search.space().Project(x));
      if (points.back() != x) {
        const Vector moved = ellipsoid_.ToUnits(points.back() - mean_);
        draw = moved * std::fmin(1, draw.norm() / moved.norm());
      }
    }
    const std::vector<DesignPoint> design = co_await oracle.Survey(points);
    if (!context_.running()) break;
    std::vector<Index> order(design.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(
        order, {}, [&](Index i) { return context_.goal.Rank(design[i]); });
    Adapt(draws(Eigen::all, order));
    const DesignPoint& first = design[order[0]];
    if (context_.goal.Violation(first) == 0 && first.means[0] < lowest_) {
      lowest_ = first.means[0];
      best_ = first.x;
    }
    if (context_.noise.noisy()) best_ = mean_;
  }
}

}  // namespace stratopt::internal
