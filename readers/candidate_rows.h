// Tells a list of candidates from the title, headings and units above it.

#ifndef STRATOPT_READERS_CANDIDATE_ROWS_H_
#define STRATOPT_READERS_CANDIDATE_ROWS_H_

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/readers/records.h"

namespace stratopt {

// It points into the text, and must not outlive it.
struct CandidateRows {
  // One for each column, and all empty if it has no header.
  std::vector<std::string> headings;
  bool has_header = false;
  std::vector<Record> rows;
};

// `names` are headings that the user has given, if any. `header` says whether
// the first row is headings and the rest candidates, if the user knows.
absl::StatusOr<CandidateRows> FindCandidateRows(
    absl::string_view text, char delimiter,
    const std::vector<std::string>& names, std::optional<bool> header);

// The places of those of `names` that are headings, as they stand or as a
// variable's name would spell them.
std::vector<std::optional<size_t>> MatchHeadings(
    const std::vector<std::string>& names,
    const std::vector<std::string>& headings);

}  // namespace stratopt

#endif  // STRATOPT_READERS_CANDIDATE_ROWS_H_
