#include "stratopt/solvers/astro_df/coordinate_model.h"

#include <cmath>
#include <utility>

#include "stratopt/models/diagonal_subproblem.h"

namespace stratopt {

std::span<Sample> CoordinateModel::Design(const Sample& center, double radius,
                                          const Box& bounds,
                                          Evaluator& evaluator) {
  steps_ = bounds.StepsFrom(center.x);
  points_.clear();
  probes_.clear();
  mirror_.resize(0);
  if (reuse_points_) ReuseVisitedPoint(center.x, radius, bounds);
  const Eigen::Index dimension = center.x.size();
  for (Eigen::Index i = 0; i < 2 * dimension; ++i) {
    const Eigen::Index axis = i / 2;
    if (i == std::ssize(points_)) {
      const double offset =
          AxisOffsets(radius, steps_.lower[axis], steps_.upper[axis])[i % 2];
      points_.push_back(evaluator.NewSample(
          center.x + Reflect(offset * Vector::Unit(dimension, axis)),
          center.scenarios));
    }
    // The offset that survived rounding is the one to divide by.
    probes_.push_back({.offset = Reflect(points_[i].x - center.x)[axis]});
  }
  return points_;
}

void CoordinateModel::Remember(Sample sample) {
  if (reuse_points_) visited_.Add(std::move(sample), /*capacity=*/32);
}

void CoordinateModel::ReuseVisitedPoint(const Vector& center, double radius,
                                        const Box& bounds) {
  if (steps_.upper.minCoeff() < radius || steps_.lower.maxCoeff() > -radius) {
    return;
  }
  const std::vector<Sample*> near = visited_.Near(center, radius, bounds);
  if (near.empty() || (near[0]->x - center).norm() < radius / 4) return;
  mirror_ =
      ((near[0]->x - center).normalized() - Vector::Unit(center.size(), 0))
          .normalized();
  points_.push_back(VisitedPoints::Take(near[0]));
  steps_ = Box::Unbounded(center.size());
}

Vector CoordinateModel::Reflect(const Vector& step) const {
  return mirror_.size() == 0 ? step
                             : Vector(step - 2 * mirror_.dot(step) * mirror_);
}

void CoordinateModel::Fit(std::span<const double> increases) {
  feasible_steps_ = steps_;
  for (Eigen::Index i = 0; i < std::ssize(probes_); ++i) {
    probes_[i].increase = increases[i];
    // Treating a failed side as a bound lets the other axes go on improving.
    if (!std::isfinite(increases[i])) {
      (probes_[i].offset > 0 ? feasible_steps_.upper
                             : feasible_steps_.lower)[i / 2] = 0;
    }
  }
  model_ = FitDiagonalModel(probes_);
}

double CoordinateModel::Slope() const {
  return feasible_steps_.FreeGradient(model_.gradient).stableNorm();
}

ModelStep CoordinateModel::Minimize(double radius) const {
  const Vector step = SolveDiagonalSubproblem(model_, radius, feasible_steps_);
  return {Reflect(step), -model_.Change(step)};
}

}  // namespace stratopt
