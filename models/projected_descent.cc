#include "stratopt/models/projected_descent.h"

#include <cmath>
#include <utility>

#include "stratopt/models/dense_subproblem.h"
#include "stratopt/models/diagonal_model.h"
#include "stratopt/models/diagonal_subproblem.h"

namespace stratopt {
namespace {

constexpr int kMostIterations = 2000;

// The nearest point of the unit ball and the box is the box's nearest to some
// multiple of `point`.
Vector Project(const Vector& point, const Box& box) {
  double low = 0;
  double high = 1;
  if (box.Project(point).squaredNorm() <= 1) low = 1;
  while (high - low > 1e-15) {
    const double middle = (low + high) / 2;
    (box.Project(middle * point).squaredNorm() <= 1 ? low : high) = middle;
  }
  return box.Project(low * point);
}

// For a Hessian whose norm is at most 1. The momentum starts again whenever it
// would take the step uphill.
Vector Descend(const QuadraticModel& model, const Box& box, Vector step) {
  Vector ahead = step;
  for (int i = 0, run = 0; i < kMostIterations; ++i) {
    Vector next = Project(ahead - model.gradient - model.hessian * ahead, box);
    if (model.Change(next) < model.Change(step)) {
      ++run;
      ahead = next + run / (run + 3.0) * (next - step);
      step = std::move(next);
    } else if (std::exchange(run, 0) > 0) {
      ahead = step;
    } else {
      break;
    }
  }
  return step;
}

}  // namespace

Vector SolveDenseSubproblemClosely(const QuadraticModel& model, double radius,
                                   const Box& steps) {
  Vector first = SolveDenseSubproblem(model, radius,
                                      Box::Unbounded(model.gradient.size()));
  if (steps.Contains(first)) return first;
  first = SolveDenseSubproblem(model, radius, steps);
  if (model.hessian.size() == 0) return first;

  const Matrix bend = model.hessian * radius;
  const double size = bend.stableNorm() + 1e-3 * model.gradient.stableNorm();
  const QuadraticModel unit = {model.gradient / size, bend / size};
  const Box box = {steps.lower / radius, steps.upper / radius};
  Vector best = first / radius;
  // The diagonal's own minimum leaves a saddle that has no slope.
  for (const Vector& start :
       {best, Project(-best, box),
        SolveDiagonalSubproblem({unit.gradient, unit.hessian.diagonal()}, 1,
                                box)}) {
    Vector step = Descend(unit, box, start);
    if (unit.Change(step) < unit.Change(best)) best = std::move(step);
  }
  return steps.Project(radius * best);
}

}  // namespace stratopt
