#include "stratopt/models/dense_subproblem.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "stratopt/base/principal_axes.h"
#include "stratopt/models/cauchy_step.h"
#include "stratopt/models/diagonal_subproblem.h"

namespace stratopt {
namespace {

using Indices = std::vector<Eigen::Index>;

Vector SolveInBall(const Vector& gradient, const Matrix& hessian,
                   double radius) {
  const PrincipalAxes axes(hessian);
  const DiagonalModel rotated = {axes.directions.transpose() * gradient,
                                 axes.variances};
  return axes.directions *
         SolveDiagonalSubproblem(rotated, radius,
                                 Box::Unbounded(gradient.size()));
}

// The best step that agrees with `step` outside `free`.
Vector SolveOnFace(const QuadraticModel& model, double radius, Vector step,
                   const Indices& free) {
  step(free).setZero();
  const double room = radius * radius - step.squaredNorm();
  if (room <= 0) return step;
  const Vector gradient = model.gradient + model.hessian * step;
  step(free) =
      SolveInBall(gradient(free), model.hessian(free, free), std::sqrt(room));
  return step;
}

// Those not on a bound, or that the Lagrangian would pull off theirs.
Indices FreeAxes(const QuadraticModel& model, const Vector& step,
                 const Box& box, bool release) {
  const Vector slope = model.gradient + model.hessian * step;
  const auto inside =
      (step.array() > box.lower.array() && step.array() < box.upper.array())
          .eval();
  const Vector moving = inside.select(step, 0.0);
  const double multiplier =
      moving.isZero(0)
          ? 0
          : std::max(0.0, -slope.dot(moving) / moving.squaredNorm());
  const Vector pull =
      box.StepsFrom(step).FreeGradient(slope + multiplier * step);
  Indices free;
  for (Eigen::Index i = 0; i < step.size(); ++i) {
    if (inside[i] || (release && pull[i] != 0)) free.push_back(i);
  }
  return free;
}

// Goes from `from` towards `to` as far as the box allows.
Vector FirstContact(const Vector& from, const Vector& to, const Box& box) {
  const Vector clipped = box.Project(to);
  Eigen::Index blocker = 0;
  const double share =
      (clipped.array() == to.array())
          .select(1.0, (clipped - from).array() / (to - from).array())
          .minCoeff(&blocker);
  Vector step = box.Project(from + share * (to - from));
  step[blocker] = clipped[blocker];
  return step;
}

}  // namespace

Vector SolveDenseSubproblem(const QuadraticModel& model, double radius,
                            const Box& steps) {
  const Eigen::Index dimension = model.gradient.size();
  if (model.hessian.size() == 0) {
    return SolveDiagonalSubproblem({model.gradient, Vector::Zero(dimension)},
                                   radius, steps);
  }
  if (!model.gradient.allFinite() || !model.hessian.allFinite()) {
    return Vector::Zero(dimension);
  }
  const Vector in_ball = SolveInBall(model.gradient, model.hessian, radius);
  if (steps.Contains(in_ball)) return in_ball;

  Vector best = CauchyStep(model, radius, steps);
  const auto improve = [&](const Vector& step) {
    const bool better = model.Change(step) < model.Change(best) * (1 + 1e-12);
    if (better) best = step;
    return better;
  };
  improve(steps.Project(in_ball));
  improve(steps.Project(-in_ball));
  // Finish each face before letting go of any bound.
  bool release = false;
  for (Eigen::Index round = 0; round < 4 * dimension + 4; ++round) {
    const Indices free = FreeAxes(model, best, steps, release);
    const Vector target =
        free.empty() ? best : SolveOnFace(model, radius, best, free);
    const bool moved = improve(FirstContact(best, target, steps));
    const bool improved = improve(steps.Project(target)) || moved;
    if (!improved && release) break;
    release = !improved;
  }
  return best;
}

}  // namespace stratopt
