#include "stratopt/solvers/auto/subproblem/box_step.h"

#include <algorithm>
#include <optional>
#include <vector>

namespace stratopt::internal {
namespace {

// Each face that is met costs the cube of the variables.
constexpr Eigen::Index kManyVariables = 25;

// Goes from the step's end towards the least point of `model`, which is about
// there, if that helps.
void Improve(const ResponseModel& objective, QuadraticModel model,
             const Vector& from, int tries,
             const std::vector<Halfspace>& halfspaces, Step& step) {
  model.gradient -= model.hessian * from;
  if (!model.hessian.allFinite() || !model.gradient.allFinite()) return;
  Vector move = SolveInHalfspaces(model, 1, halfspaces) - from;
  for (int i = 0; i < tries; ++i, move /= 2) {
    const double reduction = -objective.Value(from + move);
    if (!(reduction > step.predicted_reduction)) continue;
    step.u = from + move;
    step.predicted_reduction = reduction;
    return;
  }
}

}  // namespace

std::optional<Step> BoxStep(const Responses& responses, const Frame& frame,
                            const std::vector<Halfspace>& halfspaces) {
  const ResponseModel& objective = *responses[0];
  const bool large = frame.freedom() > kManyVariables;
  const std::vector<Halfspace> faces =
      large ? std::vector<Halfspace>() : halfspaces;
  const QuadraticModel here = objective.ExpandAt(frame.origin());
  Step step = {.merit = Merit(responses),
               .u = frame.origin(),
               .multipliers = Vector::Unit(std::ssize(responses), 0),
               .hessian = here.hessian};
  for (int pass = 0, passes = large ? 1 : 2; pass < passes; ++pass) {
    const Vector from = step.u;
    const double before = step.predicted_reduction;
    const std::optional<QuadraticModel> convex = objective.ConvexAt(from);
    if (convex) {
      passes = large ? 2 : 4;
      Improve(objective, *convex, from, 5, faces, step);
    }
    Improve(objective, pass == 0 ? here : objective.ExpandAt(from), from,
            convex      ? 1
            : pass == 0 ? 4
                        : 2,
            faces, step);
    if (step.predicted_reduction <= 1.001 * before) break;
  }

  const Vector slope = here.gradient + here.hessian * step.u;
  step.x = frame.PointAt(step.u);
  step.damping = std::max(0.0, -slope.dot(step.u));
  step.forces.resize(frame.freedom(), 0);
  for (const auto& [normal, limit] : halfspaces) {
    const double excess = normal.dot(step.u) - limit;
    if (large && excess > 0) return std::nullopt;
    const double pressure = -normal.dot(slope);
    if (excess < -1e-9 || pressure <= 0) continue;
    step.forces.conservativeResize(Eigen::NoChange, step.forces.cols() + 1);
    step.forces.rightCols<1>() = pressure * normal;
  }
  return step;
}

}  // namespace stratopt::internal
