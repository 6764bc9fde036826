#ifndef STRATOPT_PROBLEMS_NEWSVENDOR_H_
#define STRATOPT_PROBLEMS_NEWSVENDOR_H_

#include "stratopt/problems/test_problem.h"

namespace stratopt {

// The continuous newsvendor, after SimOpt's model: buy x at 5, sell at 9 and
// salvage at 1, against a Burr demand with P(D > t) = (1 + t^2)^-20.
TestProblem Newsvendor();

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_NEWSVENDOR_H_
