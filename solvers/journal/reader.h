// Reads a journal line by line, whatever run it is from.

#ifndef STRATOPT_SOLVERS_JOURNAL_READER_H_
#define STRATOPT_SOLVERS_JOURNAL_READER_H_

#include <istream>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/solvers/journal/format.h"

namespace stratopt::journal {

// Whether a file that starts with `text` means to be a journal.
bool StartsLikeJournal(absl::string_view text);

std::optional<std::string> FindSetting(const Settings& settings,
                                       absl::string_view name);

// Leaves `file` at the first line after the header.
absl::StatusOr<Settings> ReadHeader(std::istream& file);

// Like getline, but a line that is too long is cut short. Returns whether it
// ended in a newline.
bool ReadLine(std::istream& file, std::string& line);
bool AtEnd(std::istream& file);

}  // namespace stratopt::journal

#endif  // STRATOPT_SOLVERS_JOURNAL_READER_H_
