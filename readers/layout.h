// Works out the shape of a table from its opening records.

#ifndef STRATOPT_READERS_LAYOUT_H_
#define STRATOPT_READERS_LAYOUT_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "stratopt/readers/cell.h"
#include "stratopt/readers/records.h"

namespace stratopt {

enum class ColumnKind {
  kNumbers,
  kLabels,  // Names, dates or row numbers.
  kBlank,   // No name and no values: only padding.
};

struct Layout {
  // Such as `column 2 ("price")`.
  std::string Describe(size_t column) const;

  int64_t first_data_line = 0;
  // Those above the data that are neither the header nor comments.
  int64_t title_lines = 0;
  bool has_header = false;
  // One for each column; empty where there is no name.
  std::vector<std::string> names;
  std::vector<ColumnKind> kinds;
};

// Whether it has only dashes, or units in brackets.
bool IsUnitsRow(const Record& record);

// Whether it has a label such as "Total".
bool IsTotalRow(const Record& record);

// The commonest width of the records with numbers; the larger on a tie.
size_t UsualWidth(std::span<const Record> records);

// `header` says whether the table's first row holds names, if the user knows.
absl::StatusOr<Layout> FindLayout(std::span<const Record> records,
                                  std::optional<bool> header);

// The decimal mark that these columns show. "1,234" alone shows neither; unless
// the delimiter settles it, that is an error.
absl::StatusOr<DecimalMark> FindDecimalMark(std::span<const Record> records,
                                            const Layout& layout,
                                            std::span<const size_t> columns,
                                            char delimiter);

}  // namespace stratopt

#endif  // STRATOPT_READERS_LAYOUT_H_
