#ifndef STRATOPT_PROBLEMS_MM1_QUEUE_H_
#define STRATOPT_PROBLEMS_MM1_QUEUE_H_

#include "stratopt/problems/test_problem.h"

namespace stratopt {

// Choose the service rate of an M/M/1 queue with arrival rate 1.5, for the
// least mean sojourn of customers 21 to 70 plus 0.1 x^2. After SimOpt's model.
TestProblem Mm1Queue();

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_MM1_QUEUE_H_
