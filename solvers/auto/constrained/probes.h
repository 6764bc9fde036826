// Where to call when no step is worth trusting.

#ifndef STRATOPT_SOLVERS_AUTO_CONSTRAINED_PROBES_H_
#define STRATOPT_SOLVERS_AUTO_CONSTRAINED_PROBES_H_

#include <vector>

#include "stratopt/solvers/auto/constrained/subproblem.h"
#include "stratopt/solvers/auto/constrained/trust_region.h"

namespace stratopt::internal {

struct SlopeProbes {
  std::vector<Vector> points;
  // The length, in radii, at which the first would teach most.
  double length = 0.5;
};

// Up to `count` points of the region that most lower the proposal's regret.
SlopeProbes ProbeSlopes(const OutputModels& models, const Region& region,
                        const Proposal& proposal, Eigen::Index count);

// Where every variable is an integer and the radii are single steps: up to
// `count` neighbours of the centre that might be best. Without noise, none has
// been called.
std::vector<Vector> ProbeLattice(const OutputModels& models,
                                 const Region& region, const Proposal& proposal,
                                 const Oracle& oracle, Eigen::Index count);

// Adds new points round the proposal, for workers that would otherwise idle.
void FillBatch(SqpContext& sqp, const OutputModels& models,
               const TrustRegion& trust, const Proposal& proposal,
               std::vector<Vector>& points);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_CONSTRAINED_PROBES_H_
