#ifndef STRATOPT_SOLVERS_EXPLANATION_EXPLANATION_H_
#define STRATOPT_SOLVERS_EXPLANATION_EXPLANATION_H_

#include "stratopt/problems/problem.h"
#include "stratopt/solvers/result.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt {

// From the result's history, and what fresh calls showed at the `start`.
Explanation Explain(const Problem& problem, const SearchSpace& space,
                    const Result& result, Evaluation start, double confidence);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_EXPLANATION_EXPLANATION_H_
