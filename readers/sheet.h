// A table's text with its layout found, before any column is read.

#ifndef STRATOPT_READERS_SHEET_H_
#define STRATOPT_READERS_SHEET_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/readers/cell.h"
#include "stratopt/readers/headings.h"
#include "stratopt/readers/layout.h"
#include "stratopt/readers/records.h"

namespace stratopt {

// It points into the text, and must not outlive it.
struct Sheet {
  absl::string_view text;
  char delimiter = ',';
  // Enough records to learn the layout.
  std::vector<Record> opening;
  Layout layout;
};

// `decimal` and `header` are worked out from the text if they are unset.
absl::StatusOr<Sheet> OpenSheet(absl::string_view text,
                                std::optional<DecimalMark> decimal,
                                std::optional<bool> header);

// `list` has names, numbers from 1 or ranges, and is empty for every column of
// numbers. An error names the `flag` that it came from.
absl::StatusOr<Places> ChooseColumns(const Layout& layout,
                                     absl::string_view list,
                                     absl::string_view flag);

// Visits each row of data, and returns how many a # has turned off. An error
// of kInvalidArgument gets the row's line put before it.
absl::StatusOr<int64_t> ForEachRow(
    const Sheet& sheet, absl::FunctionRef<absl::Status(const Record&)> visit);

// It is out of range, unlike other errors, which a file's opening cannot
// settle.
absl::Status PastLimit(size_t limit, const char* what);

}  // namespace stratopt

#endif  // STRATOPT_READERS_SHEET_H_
