#ifndef STRATOPT_PROBLEMS_MODEL_FIT_H_
#define STRATOPT_PROBLEMS_MODEL_FIT_H_

#include <cstddef>

#include "stratopt/problems/test_problem.h"
#include "stratopt/sampling/input_map.h"

namespace stratopt {

// Least squares for y = x1 + x2 tanh(x3 z1 + x4 z2 + ...), one row per call.
// The last input of `rows` is y and the others are z.
TestProblem ModelFit(const InputMap& rows);

// The same on 4,000 generated rows with three correlated z, drawn through a PCA
// map with this many components.
TestProblem ModelFit(size_t components = 1);

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_MODEL_FIT_H_
