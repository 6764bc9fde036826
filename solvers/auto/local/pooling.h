// For common noise that is smooth in x: one model over rounds of calls on new
// scenarios, which pools their curvature and averages their slopes.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_POOLING_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_POOLING_H_

#include <memory>

#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/auto/local/local_model.h"

namespace stratopt::internal {

// `model` must outlive it.
std::unique_ptr<Method> MakePooling(Context& context, LocalModel& model);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_POOLING_H_
