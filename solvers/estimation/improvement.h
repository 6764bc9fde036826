#ifndef STRATOPT_SOLVERS_ESTIMATION_IMPROVEMENT_H_
#define STRATOPT_SOLVERS_ESTIMATION_IMPROVEMENT_H_

#include "stratopt/solvers/estimation/fresh_calls.h"
#include "stratopt/solvers/estimation/intervals.h"
#include "stratopt/solvers/evaluation/evaluator.h"

namespace stratopt {

// How much lower the result's mean is than the start's. `fresh` must have calls
// at both that mostly worked.
Summary MeasureImprovement(const Evaluator& evaluator, const FreshCalls& fresh,
                           double confidence);

// Whether the result is surely worse, so that going back to the start
// hardly biases the estimate.
bool ClearlyWorse(const Evaluator& evaluator, const FreshCalls& fresh,
                  const Summary& improvement);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ESTIMATION_IMPROVEMENT_H_
