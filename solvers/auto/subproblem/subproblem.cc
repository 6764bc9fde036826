#include "stratopt/solvers/auto/subproblem/subproblem.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "stratopt/solvers/auto/subproblem/box_step.h"
#include "stratopt/solvers/auto/subproblem/lattice.h"
#include "stratopt/solvers/auto/subproblem/sqp_step.h"

namespace stratopt::internal {
namespace {

// The price of a violation that no real variable can mend, so that a step of
// the lattice is never traded against it.
constexpr double kLatticePrice = 100;

bool MeetsConstraints(const Responses& responses, const Step& step) {
  const Eigen::ArrayXd values =
      ValuesAt(responses, step.u) + step.merit.margins;
  for (Eigen::Index i = 1; i < values.size(); ++i) {
    if (!responses[i]->traits().flat &&
        (step.merit.equal[i] || values[i] > 0)) {
      return false;
    }
  }
  return true;
}

// Rounds the best point of the relaxation, and then lets the real variables
// follow.
Step StepOnLattice(const Responses& responses, const Frame& frame,
                   const Region& region, const Caution& caution) {
  SqpStep sqp(responses, frame, caution);
  const Region faces = Inequalities(region, frame);
  Step step = sqp.Minimize(faces, frame.origin(), 1);
  step.merit.credits.setZero();
  step.x = sqp.Round(faces).value_or(frame.center());
  if ((region.integer || !Movable(region)).all()) {
    step.merit.prices = step.merit.prices.max(kLatticePrice);
  } else {
    const Vector u = frame.UnitsOf(step.x);
    const Step rest =
        sqp.Minimize(faces.WithIntegersFixed(step.x), u,
                     std::hypot(1, std::max(0.0, u.norm() - 0.5)));
    step.x = region.integer.select(step.x, rest.x);
    step.merit.margins = rest.merit.margins;
    step.merit.prices = step.merit.prices.max(rest.merit.prices);
  }
  step.x = BestNearby(responses, frame, region, step.merit, caution,
                      Nearest(region, frame, step.x));
  if (step.x != frame.center() && (region.integer || !Movable(region)).all()) {
    step.merit.margins = Margins(responses, frame.UnitsOf(step.x), caution);
  }
  return step;
}

Step StepInReals(const Responses& responses, const Frame& frame,
                 const Region& region, const Caution& caution) {
  // So a constraint that the step does not reach changes nothing.
  if (std::optional<Step> step =
          BoxStep(responses, frame, Halfspaces(region, frame))) {
    step->merit.margins = Margins(responses, step->u, caution);
    if (MeetsConstraints(responses, *step)) return *std::move(step);
  }
  return SqpStep(responses, frame, caution)
      .Minimize(Inequalities(region, frame), frame.origin(), 1);
}

}  // namespace

Step SolveSubproblem(const Responses& responses, const Frame& frame,
                     const Region& region, const Caution& caution) {
  const Region within = WithinReach(region, frame);
  Step step = (within.integer && Movable(within)).any()
                  ? StepOnLattice(responses, frame, within, caution)
                  : StepInReals(responses, frame, within, caution);
  step.x = Nearest(within, frame, step.x);
  step.u = frame.UnitsOf(step.x);
  step.predicted_reduction = step.merit(ValuesAt(responses, frame.origin())) -
                             step.merit(ValuesAt(responses, step.u));
  if (!(step.predicted_reduction > 0)) {
    step.x = frame.center();
    step.u.setZero();
    step.predicted_reduction = 0;
  }
  return step;
}

}  // namespace stratopt::internal
