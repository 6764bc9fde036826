// Where a call would teach the models the most.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_PROBE_CHOICE_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_PROBE_CHOICE_H_

#include <cstdint>
#include <vector>

#include "stratopt/solvers/auto/local/plan.h"

namespace stratopt::internal {

struct Probes {
  std::vector<Vector> points;
  // In radii, the length that served best, which the ellipsoid should move
  // towards.
  double length = 1;
};

// A probe along each of the `count` directions in which the slope's error costs
// most. Each has the side and length at which `calls` calls would lower the
// regret most. In noise, longer ones are favoured while the noise explains the
// models' misfit.
Probes ChooseProbes(const Context& context, const LocalModels& models,
                    const Plan& plan, int64_t count, double calls);

// For new scenarios, of which the models know nothing: the centre, and probes
// along a whole set of radii.
std::vector<Vector> ProbeAllRound(Context& context, const LocalModels& models,
                                  const Plan& plan, bool along_axes);

// Up to `count` neighbours on the lattice, by their lower confidence bounds.
// Without noise, none has been called.
std::vector<Vector> ProbeLattice(const Context& context,
                                 const LocalModels& models, const Plan& plan,
                                 int64_t count);

// The moves on the lattice that are too long for a step, unless the models rule
// them out.
std::vector<Vector> ProbeBeyondReach(const Context& context,
                                     const LocalModels& models,
                                     const Plan& plan);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_PROBE_CHOICE_H_
