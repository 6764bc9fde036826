// What a calibration has found out about its parameters.

#ifndef STRATOPT_SOLVERS_ESTIMATION_CALIBRATION_H_
#define STRATOPT_SOLVERS_ESTIMATION_CALIBRATION_H_

#include "stratopt/problems/problem.h"
#include "stratopt/solvers/goal/sensitivity.h"
#include "stratopt/solvers/result.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt {

// Sets the calibration of a result that has its point and outputs, and adds
// notes. `sensitivity` is null if the search has none for that point.
void DescribeCalibration(const Problem& problem, const SearchSpace& space,
                         const Sensitivity* sensitivity, double confidence,
                         Result& result);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ESTIMATION_CALIBRATION_H_
