// The parts of a report that explain a result to someone who did not run it.

#ifndef STRATOPT_REPORTS_DECISION_REPORT_H_
#define STRATOPT_REPORTS_DECISION_REPORT_H_

#include <string>
#include <vector>

#include "stratopt/problems/problem.h"
#include "stratopt/reports/page.h"
#include "stratopt/solvers/result.h"

namespace stratopt {

// What to do, how good that is beside the start, and what to doubt.
void AddDecision(const Result& result, const Problem& problem,
                 double confidence, Page& page);

// What a step in each variable would do, with a slice along it.
void AddSlices(const Result& result, const Problem& problem, Page& page);

// The outputs, and each constraint against its limit.
void AddLimits(const Result& result, const Problem& problem, Page& page);

// A sentence on whether they are met, after a space. It is empty for none.
std::string OnLimits(const std::vector<ConstraintCheck>& checks);

// How the run ended and its notes, if they are reasons for doubt.
void AddCaveats(const Result& result, Page& page);

}  // namespace stratopt

#endif  // STRATOPT_REPORTS_DECISION_REPORT_H_
