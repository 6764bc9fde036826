// The phase for smooth scenarios under common noise. Each round calls d + 1
// points on new scenarios, and the model pools the rounds, allowing each its
// own value and slope.

#ifndef STRATOPT_SOLVERS_AUTO_POOLING_H_
#define STRATOPT_SOLVERS_AUTO_POOLING_H_

#include "stratopt/solvers/auto/local_model.h"
#include "stratopt/solvers/auto/phase.h"

namespace stratopt::internal {

// The model's scenario terms must be turned on.
Handover RunPooling(Context& context, LocalModel& model);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_POOLING_H_
