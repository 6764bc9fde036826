// Reads a list of candidates, one to a row. docs/selection.md has the rules.

#ifndef STRATOPT_READERS_CANDIDATES_H_
#define STRATOPT_READERS_CANDIDATES_H_

#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/problems/problem.h"
#include "stratopt/readers/table.h"

namespace stratopt {

// How numbers were typed, as 3.10 is for 3.1.
using Spellings = std::map<double, std::string>;

struct CandidateList {
  // A column is categorical unless it is all numbers, and they lose nothing by
  // being read as such.
  std::vector<Variable> variables;
  std::vector<std::vector<double>> points;
  // For each, a name from the columns that were not chosen. It may be empty.
  std::vector<std::string> labels;
  // What was read, for the user to check.
  std::string summary;
  // For each variable, the text to send for each of its numbers, or nothing
  // if they are sent as any number is.
  std::vector<Spellings> spellings;
};

// `names` are the headings of the columns that a simulator gets, or empty for
// all. Of `options` it uses what says how the file is written. An error names
// the line and the column.
absl::StatusOr<CandidateList> ParseCandidates(
    absl::string_view text, const std::vector<std::string>& names,
    const TableOptions& options);
absl::StatusOr<CandidateList> ReadCandidates(
    const std::string& path, const std::vector<std::string>& names,
    const TableOptions& options);

}  // namespace stratopt

#endif  // STRATOPT_READERS_CANDIDATES_H_
