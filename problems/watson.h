#ifndef STRATOPT_PROBLEMS_WATSON_H_
#define STRATOPT_PROBLEMS_WATSON_H_

#include <cstddef>

#include "stratopt/problems/test_problem.h"

namespace stratopt {

// Watson's least-squares function with each variable multiplied by its own
// N(1, 0.1^2): section 5.2 of Hao, Zhang and Dong (2022). It has from 2 to 31
// variables, and a best known point only for 10.
TestProblem Watson(size_t dimension = 10);

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_WATSON_H_
