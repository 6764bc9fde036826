// The subproblem where no constraint binds but the region's own faces.

#ifndef STRATOPT_SOLVERS_AUTO_SUBPROBLEM_BOX_STEP_H_
#define STRATOPT_SOLVERS_AUTO_SUBPROBLEM_BOX_STEP_H_

#include <optional>
#include <vector>

#include "stratopt/solvers/auto/subproblem/faces.h"
#include "stratopt/solvers/auto/subproblem/subproblem.h"

namespace stratopt::internal {

// Newton's method on the objective's whole model, within the ball and the
// half-spaces. For a sum of squares it tries Gauss and Newton's steps too. It
// is empty if there are too many faces to try one by one.
std::optional<Step> BoxStep(const Responses& responses, const Frame& frame,
                            const std::vector<Halfspace>& halfspaces);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_SUBPROBLEM_BOX_STEP_H_
