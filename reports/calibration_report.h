// What a report says of a calibration.

#ifndef STRATOPT_REPORTS_CALIBRATION_REPORT_H_
#define STRATOPT_REPORTS_CALIBRATION_REPORT_H_

#include <string>

#include "stratopt/problems/problem.h"
#include "stratopt/reports/json.h"
#include "stratopt/reports/page.h"
#include "stratopt/solvers/result.h"

namespace stratopt {

// The result of each must have a calibration.

// Lines of the result's text.
std::string CalibrationLines(const Result& result, double confidence);

// Keys of its JSON.
Json CalibrationJson(const Result& result);

// Plots the model against the data.
void AddCalibration(const Result& result, const Problem& problem, Page& page);

}  // namespace stratopt

#endif  // STRATOPT_REPORTS_CALIBRATION_REPORT_H_
