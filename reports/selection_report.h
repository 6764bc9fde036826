#ifndef STRATOPT_REPORTS_SELECTION_REPORT_H_
#define STRATOPT_REPORTS_SELECTION_REPORT_H_

#include <span>
#include <string>
#include <vector>

#include "stratopt/reports/result_text.h"
#include "stratopt/solvers/select.h"

namespace stratopt {

// A selection, with what a report needs to know of it.
struct SelectionReport {
  std::string Text() const;
  std::string JsonText() const;
  std::string Html() const;

  const Selection& selection;
  // It has a start.
  const Problem& problem;
  const Options& options;
  std::span<const std::vector<double>> candidates;
  // What to call each candidate.
  std::vector<std::string> labels;
  // What each is, if its label does not say.
  std::vector<std::string> settings;
};

}  // namespace stratopt

#endif  // STRATOPT_REPORTS_SELECTION_REPORT_H_
