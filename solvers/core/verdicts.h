// What fresh calls at a point say of its outputs and constraints.

#ifndef STRATOPT_SOLVERS_CORE_VERDICTS_H_
#define STRATOPT_SOLVERS_CORE_VERDICTS_H_

#include <span>
#include <vector>

#include "absl/status/status.h"
#include "stratopt/solvers/core/evaluator.h"
#include "stratopt/solvers/core/search.h"
#include "stratopt/solvers/result.h"

namespace stratopt {

absl::Status CheckConfidence(double confidence);

// Student's t quantile that matches the normal quantile `z`, by Wallace's
// formula. It is within 2% from 2 degrees of freedom, and errs on the safe side
// below.
double StudentQuantile(double z, double degrees_of_freedom);

// `fresh` may have no calls, and `beliefs` may be empty.
std::vector<OutputMean> MeasureOutputs(const Evaluator& evaluator,
                                       const Sample& fresh);
std::vector<ConstraintCheck> CheckConstraints(const SearchSpace& space,
                                              const Evaluator& evaluator,
                                              const Sample& fresh,
                                              std::span<const Belief> beliefs,
                                              double confidence);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_CORE_VERDICTS_H_
