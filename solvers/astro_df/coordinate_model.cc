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
  Vector x = center.x;
  for (Eigen::Index axis = 0; axis < x.size(); ++axis) {
    for (const double offset :
         AxisOffsets(radius, steps_.lower[axis], steps_.upper[axis])) {
      x[axis] = center.x[axis] + offset;
      points_.push_back(evaluator.NewSample(x, center.scenarios));
      // The offset that survived rounding is the one to divide by.
      probes_.push_back({.offset = points_.back().x[axis] - center.x[axis]});
    }
    x[axis] = center.x[axis];
  }
  return points_;
}

void CoordinateModel::Fit(std::span<const double> rises) {
  feasible_steps_ = steps_;
  for (Eigen::Index i = 0; i < std::ssize(probes_); ++i) {
    probes_[i].rise = rises[i];
    // Treating a failed side as a bound lets the other axes go on improving.
    if (!std::isfinite(rises[i])) {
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
  Vector step = SolveDiagonalSubproblem(model_, radius, feasible_steps_);
  const double decrease = -model_.Change(step);
  return {std::move(step), decrease};
}

}  // namespace stratopt
