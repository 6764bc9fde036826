#ifndef STRATOPT_PROBLEMS_SAN_H_
#define STRATOPT_PROBLEMS_SAN_H_

#include "stratopt/problems/test_problem.h"

namespace stratopt {

// A stochastic activity network, after SimOpt's model of that name. Arc i lasts
// an exponential time with mean x[i] and costs 1 / x[i]; the objective is the
// longest path plus the costs.
TestProblem San();

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SAN_H_
