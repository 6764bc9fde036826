// Checks for noise that seldom shows. They cost many calls, so they are made
// once a search has stopped and has calls to spare.

#ifndef STRATOPT_SOLVERS_AUTO_RACE_RARE_EVENTS_H_
#define STRATOPT_SOLVERS_AUTO_RACE_RARE_EVENTS_H_

#include <cstdint>
#include <string>

#include "stratopt/solvers/auto/common/context.h"

namespace stratopt::internal {

// Whether a search that has stopped at `end` was misled by such noise.
Task<bool> MissedRareEvents(Context& context, const Handover& end);

// For a search that has ended at `x`, of a model that draws random numbers and
// has shown no noise. It calls `x` on new scenarios until that shows some.
Task<bool> FindsHiddenNoise(const Context& context, const Vector& x);

// What the calls cannot have shown of the constraints, to end a message with.
std::string RareEventCaveats(const Oracle& oracle, int64_t budget);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_RACE_RARE_EVENTS_H_
