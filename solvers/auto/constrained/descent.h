// A trust-region search on models of the objective and of every constraint.

#ifndef STRATOPT_SOLVERS_AUTO_CONSTRAINED_DESCENT_H_
#define STRATOPT_SOLVERS_AUTO_CONSTRAINED_DESCENT_H_

#include <vector>

#include "stratopt/solvers/auto/constrained/setting.h"

namespace stratopt::internal {

struct DescentPlan {
  Vector radii;
  // It stops at this share of the variables' sizes.
  double last_radius = 1e-8;
  // From a warm start. The models use them, but none is an answer.
  std::vector<Site> earlier;
};

struct DescentEnd {
  // The best site, if there is no noise.
  Site site;
  // Whether calls fail right next to it.
  bool blocked = false;
};

// It ends only if it finds no noise, or is interrupted.
DescentEnd DescendConstrained(Setting& setting, const Region& region,
                              const Site& start, const DescentPlan& plan);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_CONSTRAINED_DESCENT_H_
