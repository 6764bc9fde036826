// Reads a table of numbers as people really save one. docs/data.md has the
// rules.

#ifndef STRATOPT_READERS_TABLE_H_
#define STRATOPT_READERS_TABLE_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/readers/cell.h"
#include "stratopt/readers/headings.h"
#include "stratopt/readers/sheet.h"

namespace stratopt {

inline constexpr size_t kMaxTableBytes = size_t{1} << 30;

struct TableOptions {
  // Names, numbers from 1 or ranges such as 2-5, separated by commas. Empty for
  // every column of numbers.
  std::string columns;
  // Each is worked out from the file if unset.
  std::optional<DecimalMark> decimal;
  std::optional<bool> header;
  // Whether a missing value is read as NaN, rather than refused.
  bool allow_missing = false;
  // For a matrix: the most rows, and the most columns of numbers.
  size_t most_rows = SIZE_MAX;
  // By heading, the columns that hold categories. Each is read as its index.
  std::map<std::string, std::vector<std::string>> categories;
  // Of a file with no byte-order mark, or empty for UTF-8.
  std::string encoding;
  // The number that marks a missing value, or NaN for none. If it is unset, one
  // that could be such a code, as a lone -9999 could, is refused.
  std::optional<double> missing;
  // Whether a row with a missing value is left out, if that is not allowed.
  bool drop_missing = false;
};

struct Table {
  size_t rows() const { return values.size() / columns; }
  std::vector<double> Column(size_t column) const;

  std::vector<double> values;  // Row after row.
  size_t columns = 0;
  // What was read and what was left out, for the user to check.
  std::string summary;
  // One for each column; empty where it has none.
  std::vector<std::string> names;
};

// An error names the line and the column.
absl::StatusOr<Table> ParseTable(absl::string_view text,
                                 const TableOptions& options);
absl::StatusOr<Table> ReadTable(const std::string& path,
                                const TableOptions& options);

// For a caller that chooses the columns itself.
absl::StatusOr<Table> ReadColumns(const Sheet& sheet, Places columns,
                                  const TableOptions& options);

}  // namespace stratopt

#endif  // STRATOPT_READERS_TABLE_H_
