// Splits delimited text into records of fields.

#ifndef STRATOPT_READERS_RECORDS_H_
#define STRATOPT_READERS_RECORDS_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace stratopt {

inline constexpr size_t kMaxColumns = 10000;

struct Record {
  // The number of fields up to the last that is not empty.
  size_t filled_width() const;

  // Empty past the end.
  absl::string_view operator[](size_t column) const {
    return column < fields.size() ? fields[column] : "";
  }

  int64_t line = 0;
  // Without quotes or surrounding spaces. There is at most one past
  // kMaxColumns.
  std::vector<absl::string_view> fields;
  bool is_comment = false;  // It began with '#', which has been removed.
  bool has_open_quote = false;
  bool starts_with_quote = false;
};

class RecordReader {
 public:
  // A delimiter of ' ' stands for any run of spaces and tabs.
  RecordReader(absl::string_view text, char delimiter)
      : text_(text), delimiter_(delimiter) {}

  // Skips records with nothing in them, but for "" in a single column. Returns
  // false at the end.
  bool Next(Record& record);

 private:
  absl::string_view NextField(Record& record);
  void SkipPadding();

  absl::string_view text_;
  char delimiter_;
  size_t position_ = 0;
  int64_t line_ = 1;
};

// A field as text: with doubled quotes undone, and without the apostrophe that
// keeps a spreadsheet from taking it for a formula.
std::string FieldText(absl::string_view field);

// Takes off a first line such as "sep=;", in which Excel names the delimiter,
// but leaves its line break. Without one it guesses.
char TakeDelimiter(absl::string_view& text, bool comma_is_decimal);

// The first of tab, ';', '|' and ',' that splits most of the opening lines, and
// otherwise ' ' if that splits lines into numbers. '\n' means a single column.
char GuessDelimiter(absl::string_view text, bool comma_is_decimal);

}  // namespace stratopt

#endif  // STRATOPT_READERS_RECORDS_H_
