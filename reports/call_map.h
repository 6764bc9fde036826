#ifndef STRATOPT_REPORTS_CALL_MAP_H_
#define STRATOPT_REPORTS_CALL_MAP_H_

#include "stratopt/problems/problem.h"
#include "stratopt/reports/page.h"
#include "stratopt/solvers/result.h"

namespace stratopt {

// Draws where the calls of a result's history lay, for pairs of the variables
// that are numbers. With only one, it draws their values along it.
void AddCallMap(const Result& result, const Problem& problem, Page& page);

}  // namespace stratopt

#endif  // STRATOPT_REPORTS_CALL_MAP_H_
