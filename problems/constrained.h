// Problems with constraints, whose means are known exactly.

#ifndef STRATOPT_PROBLEMS_CONSTRAINED_H_
#define STRATOPT_PROBLEMS_CONSTRAINED_H_

#include "stratopt/problems/test_problem.h"

namespace stratopt {

// The cheapest stock x1 + 2 x2 + 3 x3 that covers three N(100, 20^2) demands,
// all at once, nine times in ten.
TestProblem ServiceLevel();

// The cheapest whole numbers of staff, n1 + 2 n2 + 1.5 n3 + n4, whose mean wait
// is at most 20. It is a sum of exponentials with means (40, 90, 20, 60) / n.
TestProblem Staffing();

// Six shares that sum to 1, nearest in weighted squares to a random target.
TestProblem Shares();

// Hock and Schittkowski's problem 43, with independent N(0, 1) noise on its
// objective and on each of its three constraints.
TestProblem RosenSuzuki();

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_CONSTRAINED_H_
