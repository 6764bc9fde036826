// The first phase: a trust-region method that refits its model after every
// call. It either steps or, if the slope is too uncertain, probes.

#ifndef STRATOPT_SOLVERS_AUTO_STEPPING_H_
#define STRATOPT_SOLVERS_AUTO_STEPPING_H_

#include "stratopt/solvers/auto/first_design.h"
#include "stratopt/solvers/auto/local_model.h"
#include "stratopt/solvers/auto/phase.h"

namespace stratopt::internal {

// `model` is from `design`. If pooling is next, `model` is left ready for it.
Handover RunStepping(Context& context, const FirstDesign& design,
                     LocalModel& model);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_STEPPING_H_
