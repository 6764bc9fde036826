// Reads a list of candidates, one to a row. docs/selection.md has the rules.

#ifndef STRATOPT_READERS_CANDIDATES_H_
#define STRATOPT_READERS_CANDIDATES_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/problems/problem.h"
#include "stratopt/readers/table.h"

namespace stratopt {

struct CandidateList {
  // A column that is not all numbers is categorical.
  std::vector<Variable> variables;
  std::vector<std::vector<double>> points;
  // For each, a name from the columns that were not chosen. It may be empty.
  std::vector<std::string> labels;
  // What was read, for the user to check.
  std::string summary;
};

// `names` are the headings of the columns that a simulator gets, or empty for
// all. Of `options` it uses the decimal mark and the header. An error names the
// line and the column.
absl::StatusOr<CandidateList> ParseCandidates(
    absl::string_view text, const std::vector<std::string>& names,
    const TableOptions& options);
absl::StatusOr<CandidateList> ReadCandidates(
    const std::string& path, const std::vector<std::string>& names,
    const TableOptions& options);

}  // namespace stratopt

#endif  // STRATOPT_READERS_CANDIDATES_H_
