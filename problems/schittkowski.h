#ifndef STRATOPT_PROBLEMS_SCHITTKOWSKI_H_
#define STRATOPT_PROBLEMS_SCHITTKOWSKI_H_

#include "stratopt/problems/test_problem.h"

namespace stratopt {

// A function of 64 variables, steep far out and flat near its minimum, plus
// N(0, sigma^2): section 5.1 of Liang, Liu and Zhang.
TestProblem Schittkowski(double sigma = 1);

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SCHITTKOWSKI_H_
