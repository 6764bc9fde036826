// Takes up a search where the calls of a warm start leave it.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_WARM_START_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_WARM_START_H_

#include <optional>

#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/auto/local/local_model.h"

namespace stratopt::internal {

struct WarmStart {
  Vector x;
  // What to go on with: stochastic Newton, or else the sample-path search with
  // a model, or else a new descent.
  std::optional<Handover> newton;
  std::optional<LocalModel> model;
};

// The earlier calls may be of another function, so new ones check that `x` is
// no worse than the start. No model is fitted unless `modelled`.
Task<WarmStart> TakeUpEarlierCalls(Context& context, const Archive& earlier,
                                   bool modelled);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_WARM_START_H_
