// Takes up a search where the calls of a warm start leave it.

#ifndef STRATOPT_SOLVERS_AUTO_WARM_START_H_
#define STRATOPT_SOLVERS_AUTO_WARM_START_H_

#include <optional>

#include "stratopt/solvers/auto/local_model.h"
#include "stratopt/solvers/auto/phase.h"

namespace stratopt::internal {

struct WarmStart {
  Vector x;
  // What to go on with: averaging, or else stepping with a model, or else a new
  // descent.
  std::optional<Handover> averaging;
  std::optional<LocalModel> model;
};

// The earlier calls may be of another function, so new ones check that `x` is
// no worse than the start. No model is fitted unless `modelled`.
WarmStart TakeUpEarlierCalls(Context& context, bool modelled);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_WARM_START_H_
