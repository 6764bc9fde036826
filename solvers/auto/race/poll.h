// Moves one variable at a time from a search's candidate. That needs no model,
// so it works where one is misled: on a plateau, or at a kink.

#ifndef STRATOPT_SOLVERS_AUTO_RACE_POLL_H_
#define STRATOPT_SOLVERS_AUTO_RACE_POLL_H_

#include <optional>
#include <vector>

#include "stratopt/solvers/auto/common/context.h"

namespace stratopt::internal {

struct FlatVariable {
  Eigen::Index index;
  // A change in it that changed no response.
  double step;
};

// Tries those along which the search's probes have grown long. Independent
// noise hides a small effect, so under that there are none.
Task<std::vector<FlatVariable>> FindFlatVariables(const Context& context,
                                                  const Candidate& candidate);

// The nearest point to `x` along the variable from which its effect is plain.
// It looks the other way first.
Task<std::optional<Vector>> BeyondTheEdge(const Context& context,
                                          const Vector& x,
                                          const FlatVariable& flat);

// Without noise, a compass search. It gives up at once unless its first steps
// gain.
Task<Vector> SearchCoordinates(const Context& context, Vector x);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_RACE_POLL_H_
