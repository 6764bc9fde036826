// The residuals' Jacobian in a calibration that has no noise.

#ifndef STRATOPT_SOLVERS_AUTO_RACE_DIFFERENCES_H_
#define STRATOPT_SOLVERS_AUTO_RACE_DIFFERENCES_H_

#include <memory>

#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/goal/sensitivity.h"

namespace stratopt::internal {

// By two calls along each variable, or up to ten if some combination of them
// has little effect. Integers are held. It is null if the first calls fail.
Task<std::shared_ptr<const Sensitivity>> SensitivityByDifferences(
    const Context& context, const Vector& x);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_RACE_DIFFERENCES_H_
