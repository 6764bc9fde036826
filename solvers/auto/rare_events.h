// Checks for noise that seldom shows. They cost many calls, so they are made
// once a search has stopped and has calls to spare.

#ifndef STRATOPT_SOLVERS_AUTO_RARE_EVENTS_H_
#define STRATOPT_SOLVERS_AUTO_RARE_EVENTS_H_

#include "stratopt/solvers/auto/phase.h"

namespace stratopt::internal {

// If no noise has been found, tries points that all but equal `x` on fresh
// scenarios, in case its `value` was luck. Returns false if that finds noise.
[[nodiscard]] bool StaysNoiseFree(Context& context, const Vector& x,
                                  double value);

// Whether many scenarios agree on the change over a wide probe from `x`. Narrow
// probes cannot show the cost of a rare event, since they hardly ever change
// it.
[[nodiscard]] bool ScenariosAgree(Context& context, const Vector& x);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_RARE_EVENTS_H_
