// Takes up a search where the calls of a warm start leave it.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_WARM_START_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_WARM_START_H_

#include <memory>
#include <optional>

#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/auto/modelling/local_models.h"

namespace stratopt::internal {

struct WarmStart {
  Vector x;
  // What to go on with: stochastic Newton, or else the trust-region search with
  // models, or else a new descent.
  std::optional<Handover> newton;
  std::unique_ptr<LocalModels> models;
};

// The earlier calls may be of another function, so new ones check that `x` is
// no worse than the start. No model is fitted unless `modelled`.
Task<WarmStart> TakeUpEarlierCalls(Context& context, const Archive& earlier,
                                   bool modelled);

// Models of those of the run's own calls that are in the search's region and
// round `x`. Null if they are too few.
std::unique_ptr<LocalModels> ModelsAround(Context& context,
                                          const Archive& calls,
                                          const Vector& x);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_WARM_START_H_
