// A trust-region method for a calibration. It models each residual, so d + 1
// points give it the misfit's Hessian.

#ifndef STRATOPT_SOLVERS_AUTO_CALIBRATION_GAUSS_NEWTON_H_
#define STRATOPT_SOLVERS_AUTO_CALIBRATION_GAUSS_NEWTON_H_

#include <memory>

#include "stratopt/solvers/auto/common/context.h"

namespace stratopt::internal {

// If there are `earlier` calls, its model begins with those round `start`.
Task<std::unique_ptr<Method>> MakeGaussNewton(Context& context,
                                              const Vector& start,
                                              const Archive* earlier);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_CALIBRATION_GAUSS_NEWTON_H_
