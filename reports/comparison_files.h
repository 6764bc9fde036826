// The files of `stratopt compare --out`. docs/experiments.md gives their
// format.

#ifndef STRATOPT_REPORTS_COMPARISON_FILES_H_
#define STRATOPT_REPORTS_COMPARISON_FILES_H_

#include <map>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "stratopt/experiments/metrics.h"

namespace stratopt {

// What it takes to run the experiment again.
struct Provenance {
  // After the program's name.
  std::vector<std::string> arguments;
  // Every option of each solver and problem, by its label, so that the record
  // outlasts any change of defaults.
  std::map<std::string, std::map<std::string, std::string>> options;
};

std::string SummaryJson(const Metrics& metrics, const Provenance& provenance);

// Writes runs.csv, curves.csv, summary.json and report.html. One failure does
// not stop the others being written.
absl::Status WriteComparison(const Metrics& metrics,
                             const Provenance& provenance,
                             const std::string& folder);

}  // namespace stratopt

#endif  // STRATOPT_REPORTS_COMPARISON_FILES_H_
