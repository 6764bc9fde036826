// A paired comparison that a long step must pass before it counts.

#ifndef STRATOPT_SOLVERS_AUTO_NEWTON_STEP_CHECK_H_
#define STRATOPT_SOLVERS_AUTO_NEWTON_STEP_CHECK_H_

#include "absl/functional/function_ref.h"
#include "stratopt/solvers/auto/common/oracle.h"

namespace stratopt::internal {

struct CheckedStep {
  // The multiple of the step that passed; 0 if none did.
  double multiple = 0;
  Sample sample;
};

// Compares `at(1)` with `base`, on its scenarios, and shortens the step until
// the increase is at most `slack`. If `bold`, a step that passes at once is
// doubled while that gains more than `slack`.
Task<CheckedStep> CheckStep(Oracle& oracle,
                            absl::FunctionRef<Vector(double)> at,
                            const Sample& base, double slack, bool bold);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_NEWTON_STEP_CHECK_H_
