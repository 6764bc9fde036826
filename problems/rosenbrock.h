// Rosenbrock's valley under three kinds of noise.

#ifndef STRATOPT_PROBLEMS_ROSENBROCK_H_
#define STRATOPT_PROBLEMS_ROSENBROCK_H_

#include "stratopt/problems/test_problem.h"

namespace stratopt {

// The first variable is multiplied by N(1, 0.1^2): section 5.1 of Hao, Zhang
// and Dong (2022).
TestProblem RosenbrockMultiplicative();

// U(-0.1, 0.1) is added to each residual before squaring: their section 5.3.
TestProblem RosenbrockUniform();

// N(0, 1) is added to the value: section 5.1 of Liang, Liu and Zhang.
TestProblem RosenbrockAdditive();

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_ROSENBROCK_H_
