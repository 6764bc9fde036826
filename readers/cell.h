// The ways that people write a number in a table.

#ifndef STRATOPT_READERS_CELL_H_
#define STRATOPT_READERS_CELL_H_

#include <optional>

#include "absl/strings/string_view.h"

namespace stratopt {

enum class DecimalMark { kPoint, kComma };

// A finite number with this decimal mark. It may have the other mark, spaces or
// apostrophes between groups of three digits, a currency sign, a percent sign
// (which divides it by 100), or an accountant's parentheses or trailing minus.
std::optional<double> ReadCell(absl::string_view cell, DecimalMark mark);

// Whether either mark makes it a number.
bool IsNumber(absl::string_view cell);

// Empty, or a placeholder such as NA, null, inf or #DIV/0!.
bool IsMissing(absl::string_view cell);

// A number with more said of it: "2.0±0.1", "<0.5", "7*" or "12kg".
bool IsQualifiedNumber(absl::string_view cell);

// Not a number, but not a name, date or time either: "1 2" or "12 kg".
bool IsGarbledNumber(absl::string_view cell);

}  // namespace stratopt

#endif  // STRATOPT_READERS_CELL_H_
