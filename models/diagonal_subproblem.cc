#include "stratopt/models/diagonal_subproblem.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <utility>

#include "stratopt/models/cauchy_step.h"

namespace stratopt {
namespace {

constexpr int kMaxBranches = 200;
constexpr double kRelativeGap = 1e-10;

// Minimises model + multiplier * |s|^2 / 2 over the box, axis by axis.
void MinimizeLagrangian(const DiagonalModel& model, double multiplier,
                        const Box& box, Vector& step) {
  for (Eigen::Index i = 0; i < step.size(); ++i) {
    const double slope = model.gradient[i];
    const double bend = model.curvature[i] + multiplier;
    const double low = box.lower[i];
    const double high = box.upper[i];
    if (bend > 0) {
      step[i] = std::clamp(-slope / bend, low, high);
    } else if (bend == 0 && slope == 0) {
      step[i] = std::clamp(0.0, low, high);
    } else {
      step[i] = slope + bend * (low + high) / 2 < 0 ? high : low;
    }
  }
}

struct Relaxation {
  Vector step;   // Feasible.
  double bound;  // No feasible step in the box does better.
  // Where to cut the box if the two disagree.
  Eigen::Index axis = 0;
  double cut = 0;
};

// The length of the step falls as the multiplier grows, but it jumps where a
// concave axis lets go of an end. `too_long` is the step just before the jump;
// move towards it as far as the unit ball allows.
void SpendSlack(const DiagonalModel& model, const Vector& too_long,
                Relaxation& result) {
  double slack = 1 - result.step.squaredNorm();
  double widest = 0;
  for (Eigen::Index i = 0; i < too_long.size(); ++i) {
    const double from = result.step[i];
    const double jump = too_long[i] * too_long[i] - from * from;
    const double spent = std::min(jump, slack);
    if (spent <= 0) continue;
    const double to = std::copysign(
        std::min(std::abs(too_long[i]), std::sqrt(from * from + spent)),
        too_long[i]);
    if (spent < jump && jump > widest) {
      widest = jump;
      result.axis = i;
      result.cut = to;
    }
    if (model.gradient[i] * (to - from) + model.curvature[i] * spent / 2 < 0) {
      result.step[i] = to;
      slack -= spent;
    }
  }
}

// Requires the box to reach inside the unit ball.
Relaxation Relax(const DiagonalModel& model, const Box& box) {
  Vector step(model.gradient.size());
  const auto fits = [&](double multiplier) {
    MinimizeLagrangian(model, multiplier, box, step);
    return step.squaredNorm() <= 1;
  };
  if (fits(0)) return {step, model.Change(step)};
  double low = 0;
  // The norm of a faint gradient underflows, and 0 would never double.
  double high = std::max(
      std::numeric_limits<double>::min(),
      model.gradient.norm() - std::min(0.0, model.curvature.minCoeff()));
  while (!fits(high)) high *= 2;
  for (int halving = 0; halving < 100 && high - low > 1e-14 * high; ++halving) {
    const double middle = (low + high) / 2;
    (fits(middle) ? high : low) = middle;
  }
  fits(high);
  Relaxation result = {
      step, model.Change(step) + high * (step.squaredNorm() - 1) / 2};
  fits(low);
  SpendSlack(model, step, result);
  return result;
}

Vector SolveInUnitBall(const DiagonalModel& model, const Box& steps) {
  Vector best = CauchyStep(model, 1, steps);
  const auto could_improve = [&](double bound) {
    return bound < model.Change(best) * (1 + kRelativeGap);
  };
  std::multimap<double, Box> open = {{-HUGE_VAL, steps}};
  for (int branch = 0; branch < kMaxBranches && !open.empty() &&
                       could_improve(open.begin()->first);
       ++branch) {
    Box box = std::move(open.extract(open.begin()).mapped());
    if (box.Project(Vector::Zero(best.size())).squaredNorm() > 1 - 1e-12) {
      continue;
    }
    const Relaxation relaxed = Relax(model, box);
    if (model.Change(relaxed.step) < model.Change(best)) best = relaxed.step;
    if (!could_improve(relaxed.bound) || relaxed.cut == 0) continue;
    open.emplace(relaxed.bound, box)->second.upper[relaxed.axis] = relaxed.cut;
    open.emplace(relaxed.bound, std::move(box))->second.lower[relaxed.axis] =
        relaxed.cut;
  }
  return best;
}

}  // namespace

Vector SolveDiagonalSubproblem(const DiagonalModel& model, double radius,
                               const Box& steps) {
  // Unit radius and unit coefficients keep the tolerances meaningful.
  const Vector bend = model.curvature * radius;
  const double size = std::max(model.gradient.lpNorm<Eigen::Infinity>(),
                               bend.lpNorm<Eigen::Infinity>());
  if (size == 0 || !std::isfinite(size)) return Vector::Zero(bend.size());
  const Box unit_steps = {(steps.lower / radius).cwiseMax(-1),
                          (steps.upper / radius).cwiseMin(1)};
  return steps.Project(
      radius *
      SolveInUnitBall({model.gradient / size, bend / size}, unit_steps));
}

}  // namespace stratopt
