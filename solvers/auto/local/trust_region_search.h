// The local search: a trust-region method that refits its models after every
// call. Under common noise it first minimises one scenario's sample path, and
// then pools new scenarios.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_TRUST_REGION_SEARCH_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_TRUST_REGION_SEARCH_H_

#include <memory>

#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/auto/local/first_design.h"

namespace stratopt::internal {

// It takes over `models`, which must have the design's points. They need not be
// fitted.
Task<std::unique_ptr<Method>> MakeTrustRegionSearch(
    Context& context, const FirstDesign& design,
    std::unique_ptr<LocalModels> models);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_TRUST_REGION_SEARCH_H_
