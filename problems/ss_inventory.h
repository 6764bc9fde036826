#ifndef STRATOPT_PROBLEMS_SS_INVENTORY_H_
#define STRATOPT_PROBLEMS_SS_INVENTORY_H_

#include "stratopt/problems/test_problem.h"

namespace stratopt {

// Choose an (s, S) ordering policy, with s = x[0] and S = x[0] + x[1], for the
// least mean daily cost under random lead times. After SimOpt's model.
TestProblem SsInventory();

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SS_INVENTORY_H_
