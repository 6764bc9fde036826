// A trust-region method on models of the objective and of every constraint. Its
// steps are by sequential quadratic programming.

#ifndef STRATOPT_SOLVERS_AUTO_CONSTRAINED_SQP_SEARCH_H_
#define STRATOPT_SOLVERS_AUTO_CONSTRAINED_SQP_SEARCH_H_

#include <memory>

#include "stratopt/models/region.h"
#include "stratopt/solvers/auto/common/context.h"

namespace stratopt::internal {

// It keeps to `region`, and ends only if it finds no noise. If there are
// `earlier` calls, its models begin with those round `start`.
Task<std::unique_ptr<Method>> MakeSqpSearch(Context& context,
                                            const Region& region,
                                            const Vector& start,
                                            const Archive* earlier);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_CONSTRAINED_SQP_SEARCH_H_
