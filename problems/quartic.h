#ifndef STRATOPT_PROBLEMS_QUARTIC_H_
#define STRATOPT_PROBLEMS_QUARTIC_H_

#include "stratopt/problems/test_problem.h"

namespace stratopt {

// x^4 + N(0, sigma^2) on [-50, 50]: section 5.1 of Liang, Liu and Zhang.
TestProblem Quartic(double sigma = 1);

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_QUARTIC_H_
