#ifndef STRATOPT_SOLVERS_EVALUATE_H_
#define STRATOPT_SOLVERS_EVALUATE_H_

#include <span>

#include "absl/status/statusor.h"
#include "stratopt/problems/problem.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/result.h"

namespace stratopt {

// Estimates the outputs' means at `x`, on streams that no solver sees, and
// gives each constraint a verdict. Two points evaluated with one seed get the
// same scenarios.
//
// Bad arguments give kInvalidArgument. If most calls fail the result is
// kAborted, with the first failure's message.
absl::StatusOr<Evaluation> Evaluate(const Problem& problem,
                                    std::span<const double> x,
                                    const EvaluateOptions& options = {});

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_EVALUATE_H_
