// Where a call would teach the model the most.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_PROBE_CHOICE_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_PROBE_CHOICE_H_

#include <vector>

#include "stratopt/solvers/auto/local/point_set.h"

namespace stratopt::internal {

struct Probes {
  // In radii.
  std::vector<Vector> offsets;
  // The length that served best, which the ellipsoid should move towards.
  double length = 1;
};

// A probe along each of the `count` directions in which the slope's error costs
// most. Each has the side and length at which `calls` calls would reduce that
// cost the most, once multiplied by its length to the power `width_bonus`.
Probes ChooseProbes(const Plan& plan, const std::vector<Halfspace>& halfspaces,
                    int count, double calls, double width_bonus);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_PROBE_CHOICE_H_
