#ifndef STRATOPT_PROBLEMS_AMBULANCE_SQUARE_H_
#define STRATOPT_PROBLEMS_AMBULANCE_SQUARE_H_

#include "stratopt/problems/test_problem.h"

namespace stratopt {

// Place three ambulance bases in a square city for the least mean response
// time over a day, in minutes. After SimOpt's model of that name.
TestProblem AmbulanceSquare();

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_AMBULANCE_SQUARE_H_
