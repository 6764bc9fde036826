// The syntax of a NOMAD parameter file: a keyword and its words on each line.

#ifndef STRATOPT_TOOLS_NOMAD_ENTRIES_H_
#define STRATOPT_TOOLS_NOMAD_ENTRIES_H_

#include <cstddef>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace stratopt::nomad {

struct Entry {
  // As "line 3: X0", for an error.
  std::string Place() const;

  int line = 0;
  // In upper case.
  std::string keyword;
  // Without their quotes. A bracket is a word of its own.
  std::vector<std::string> words;
};

absl::StatusOr<std::vector<Entry>> SplitEntries(absl::string_view text);

// The variables from `first` up to but not including `end`, counted from 0.
struct IndexRange {
  size_t first = 0;
  size_t end = 0;
};

// Reads "*", "3" or "2-4".
absl::StatusOr<IndexRange> ParseRange(absl::string_view word, size_t dimension);

// Sets some of `cells`, which has one for each variable, from "( a b c )",
// "RANGE a" or a lone "a" for all.
absl::Status AssignCells(const std::vector<std::string>& words,
                         std::vector<std::string>& cells);

}  // namespace stratopt::nomad

#endif  // STRATOPT_TOOLS_NOMAD_ENTRIES_H_
