#include "stratopt/readers/sheet.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"

namespace stratopt {
namespace {

std::vector<Record> OpeningRecords(absl::string_view text, char delimiter) {
  std::vector<Record> records;
  RecordReader reader(text, delimiter);
  size_t cells = 0;
  for (Record record;
       (cells < 20000 || records.size() < 50) && reader.Next(record);) {
    cells += record.fields.size();
    records.push_back(record);
  }
  return records;
}

Places Named(const Layout& layout, absl::string_view name) {
  Places exact;
  Places caseless;
  for (size_t column = 0; column < layout.names.size(); ++column) {
    if (layout.names[column] == name) exact.push_back(column);
    if (absl::EqualsIgnoreCase(layout.names[column], name)) {
      caseless.push_back(column);
    }
  }
  return exact.empty() ? caseless : exact;
}

// "1,5" under a one-word header is a number, or two numbers under a title.
absl::Status CheckCommaIsADelimiter(const std::vector<Record>& records,
                                    const Layout& layout) {
  if (layout.has_header || layout.title_lines == 0 ||
      layout.names.size() != 2) {
    return absl::OkStatus();
  }
  for (const Record& row : records) {
    const bool could_be_one =
        std::ranges::all_of(row[1], absl::ascii_isdigit) &&
        !absl::StrContains(row[0], '.');
    if (row.line >= layout.first_data_line && !could_be_one) {
      return absl::OkStatus();
    }
  }
  return Invalid("line ", layout.first_data_line,
                 " could be two columns or one with a decimal comma; say which "
                 "with --decimal=point or --decimal=comma");
}

absl::Status CheckShape(const Record& row, const Layout& layout) {
  if (row.has_open_quote) {
    return Invalid("column ", row.fields.size(), ": a quote is never closed");
  }
  const size_t width = layout.kinds.size();
  if (row.filled_width() > width) {
    return Invalid("column ", width + 1, ": the row has ", row.filled_width(),
                   " columns but the table has ", width);
  }
  if (row.fields.size() < width) {
    return Invalid(layout.Describe(row.fields.size()), ": the row has ",
                   row.fields.size(), " columns but the table has ", width);
  }
  for (size_t column = 0; column < width; ++column) {
    if (layout.kinds[column] == ColumnKind::kBlank && !row[column].empty()) {
      return Invalid(layout.Describe(column), ": ", Quote(row[column]),
                     " is in a column that is empty above");
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Sheet> OpenSheet(absl::string_view text,
                                std::optional<DecimalMark> decimal,
                                std::optional<bool> header) {
  const char delimiter = TakeDelimiter(text, decimal == DecimalMark::kComma);
  Sheet sheet = {text, delimiter, OpeningRecords(text, delimiter)};
  if (UsualWidth(sheet.opening) > kMaxColumns) {
    return PastLimit(kMaxColumns, "columns");
  }
  STRATOPT_ASSIGN_OR_RETURN(sheet.layout, FindLayout(sheet.opening, header));
  if (delimiter == ',' && !decimal) {
    STRATOPT_RETURN_IF_ERROR(
        CheckCommaIsADelimiter(sheet.opening, sheet.layout));
  }
  return sheet;
}

absl::StatusOr<Places> ChooseColumns(const Layout& layout,
                                     absl::string_view list,
                                     absl::string_view flag) {
  const size_t width = layout.names.size();
  Places columns;
  RecordReader reader(list, ',');
  Record items;
  if (!reader.Next(items)) {
    for (size_t column = 0; column < width; ++column) {
      if (layout.kinds[column] == ColumnKind::kNumbers) {
        columns.push_back(column);
      }
    }
    if (columns.empty()) return Invalid("it has no column of numbers");
  }
  for (const absl::string_view item : items.fields) {
    const Places named = item.empty() ? Places() : Named(layout, item);
    if (named.size() > 1) {
      return Invalid(flag, ": several columns are called ", Quote(item),
                     "; use a number");
    }
    const std::pair<absl::string_view, absl::string_view> ends =
        absl::StrSplit(item, absl::MaxSplits('-', 1));
    size_t first = named.empty() ? 0 : named[0] + 1;
    size_t last = first;
    if (named.empty() &&
        !(absl::SimpleAtoi(ends.first, &first) &&
          absl::SimpleAtoi(
              absl::StrContains(item, '-') ? ends.second : ends.first,
              &last))) {
      return layout.has_header
                 ? In(flag, UnknownName("column", item, layout.names))
                 : Invalid(flag,
                           ": the file has no header, so give numbers, "
                           "not ",
                           Quote(item));
    }
    if (first < 1 || first > last || last > width) {
      return Invalid(flag, ": ", item, " is not within 1 to ", width);
    }
    if (columns.size() + last - first >= kMaxColumns) {
      return Invalid(flag, ": the limit is ", kMaxColumns);
    }
    for (size_t column = first; column <= last; ++column) {
      columns.push_back(column - 1);
    }
  }
  return columns;
}

absl::StatusOr<int64_t> ForEachRow(
    const Sheet& sheet, absl::FunctionRef<absl::Status(const Record&)> visit) {
  const Layout& layout = sheet.layout;
  const auto take = [&](const Record& row) {
    absl::Status status = CheckShape(row, layout);
    if (status.ok()) status = visit(row);
    return absl::IsInvalidArgument(status)
               ? Invalid("line ", row.line, ", ", status.message())
               : status;
  };
  int64_t turned_off = 0;
  int64_t next_line = layout.first_data_line;
  RecordReader reader(sheet.text, sheet.delimiter);
  Record last;
  for (Record row; reader.Next(row);) {
    if (row.line < layout.first_data_line) continue;
    const int64_t gap = std::exchange(next_line, row.line + 1);
    if (row.is_comment && row.filled_width() != layout.kinds.size()) continue;
    if (row.is_comment && layout.kinds[0] != ColumnKind::kLabels) {
      if (std::ranges::any_of(row.fields, IsNumber)) ++turned_off;
      continue;
    }
    // With one column, a spreadsheet saves an empty cell as a blank line.
    for (int64_t line = gap; layout.kinds.size() == 1 && line < row.line;
         ++line) {
      STRATOPT_RETURN_IF_ERROR(take({.line = line, .fields = {""}}));
    }
    STRATOPT_RETURN_IF_ERROR(take(row));
    std::swap(row, last);
  }
  if (last.line > layout.first_data_line && IsTotalRow(last)) {
    return Invalid("line ", last.line,
                   " looks like a total, not a row of data; remove it");
  }
  return turned_off;
}

absl::Status PastLimit(size_t limit, const char* what) {
  return absl::OutOfRangeError(
      absl::StrCat("it has over ", limit, " ", what, ", which is the limit"));
}

}  // namespace stratopt
