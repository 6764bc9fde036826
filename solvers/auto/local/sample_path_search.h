// A trust-region method that refits its model after every call. Under common
// noise it minimises one scenario's sample path.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_SAMPLE_PATH_SEARCH_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_SAMPLE_PATH_SEARCH_H_

#include <memory>

#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/auto/local/first_design.h"
#include "stratopt/solvers/auto/local/local_model.h"

namespace stratopt::internal {

// `model` must outlive it.
Task<std::unique_ptr<Method>> MakeSamplePathSearch(Context& context,
                                                   const FirstDesign& design,
                                                   LocalModel& model);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_SAMPLE_PATH_SEARCH_H_
