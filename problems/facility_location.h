#ifndef STRATOPT_PROBLEMS_FACILITY_LOCATION_H_
#define STRATOPT_PROBLEMS_FACILITY_LOCATION_H_

#include "stratopt/problems/test_problem.h"

namespace stratopt {

// Place two depots of ten trucks in a square city for the least share of a
// day's orders that take over an hour. After SimOpt's model of that name.
TestProblem FacilityLocation();

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_FACILITY_LOCATION_H_
