#ifndef STRATOPT_REPORTS_FRONTIER_REPORT_H_
#define STRATOPT_REPORTS_FRONTIER_REPORT_H_

#include <string>

#include "stratopt/reports/result_text.h"
#include "stratopt/solvers/frontier.h"

namespace stratopt {

// A frontier, with what a report needs to know of it.
struct FrontierReport {
  std::string Text() const;
  std::string JsonText() const;
  std::string Html() const;

  const Frontier& frontier;
  const Problem& problem;
  const Options& options;
};

}  // namespace stratopt

#endif  // STRATOPT_REPORTS_FRONTIER_REPORT_H_
