#include "stratopt/readers/table.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/base/text_file.h"
#include "stratopt/problems/point_text.h"
#include "stratopt/readers/layout.h"
#include "stratopt/readers/records.h"

namespace stratopt {
namespace {

using Columns = std::vector<size_t>;

// Enough of the file to learn its layout.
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

Columns Named(const Layout& layout, absl::string_view name) {
  Columns exact;
  Columns caseless;
  for (size_t column = 0; column < layout.names.size(); ++column) {
    if (layout.names[column] == name) exact.push_back(column);
    if (absl::EqualsIgnoreCase(layout.names[column], name)) {
      caseless.push_back(column);
    }
  }
  return exact.empty() ? caseless : exact;
}

absl::StatusOr<Columns> ChooseColumns(const Layout& layout,
                                      absl::string_view list) {
  const size_t width = layout.names.size();
  Columns columns;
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
    const Columns named = item.empty() ? Columns() : Named(layout, item);
    if (named.size() > 1) {
      return Invalid("--columns: several columns are called ", Quote(item),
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
                 ? In("--columns", UnknownName("column", item, layout.names))
                 : Invalid(
                       "--columns: the file has no header, so give numbers, "
                       "not ",
                       Quote(item));
    }
    if (first < 1 || first > last || last > width) {
      return Invalid("--columns: ", item, " is not within 1 to ", width);
    }
    if (columns.size() + last - first >= kMaxColumns) {
      return Invalid("--columns: the limit is ", kMaxColumns);
    }
    for (size_t column = first; column <= last; ++column) {
      columns.push_back(column - 1);
    }
  }
  return columns;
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

// By column, the categories of those that have any.
using Words = std::map<size_t, const std::vector<std::string>*>;

Words FindWords(const Layout& layout, const TableOptions& options) {
  Words words;
  for (const auto& [name, categories] : options.categories) {
    for (const size_t column : Named(layout, name)) words[column] = &categories;
  }
  return words;
}

absl::Status AppendRow(const Record& row, const Layout& layout,
                       const Columns& columns, const Words& words,
                       DecimalMark mark, bool allow_missing,
                       std::vector<double>& values) {
  STRATOPT_RETURN_IF_ERROR(CheckShape(row, layout));
  for (const size_t column : columns) {
    const absl::string_view cell = row[column];
    if (const auto found = words.find(column); found != words.end()) {
      const absl::StatusOr<double> index =
          ParseValue(*found->second, FieldText(cell));
      STRATOPT_RETURN_IF_ERROR(In(layout.Describe(column), index.status()));
      values.push_back(*index);
      continue;
    }
    const std::optional<double> value = ReadCell(cell, mark);
    if (value || (allow_missing && IsMissing(cell))) {
      values.push_back(value.value_or(NAN));
    } else if (IsNumber(cell)) {
      return Invalid(layout.Describe(column), ": ", Quote(cell),
                     " does not fit the decimal ",
                     mark == DecimalMark::kPoint ? "point" : "comma",
                     " of the rest; see --decimal");
    } else {
      return Invalid(layout.Describe(column), ": ",
                     cell.empty() ? "the cell is empty"
                                  : Quote(cell) + " is not a finite number",
                     row.line == layout.first_data_line && !layout.has_header &&
                             !IsMissing(cell)
                         ? "; if this row is a header, say --header=yes"
                     : allow_missing
                         ? "; fix it, or delete the row"
                         : "; fix it, or leave the column out with --columns");
    }
  }
  return absl::OkStatus();
}

std::string List(const Layout& layout, const Columns& columns) {
  constexpr size_t kShown = 8;
  std::vector<std::string> names;
  for (const size_t column :
       std::span(columns).first(std::min(kShown, columns.size()))) {
    names.push_back(layout.names[column].empty()
                        ? absl::StrCat("column ", column + 1)
                        : Quote(layout.names[column], 40));
  }
  if (columns.size() > kShown) {
    names.push_back(absl::StrCat("and ", columns.size() - kShown, " more"));
  }
  return absl::StrJoin(names, ", ");
}

std::string Summarize(const Layout& layout, const Columns& columns, size_t rows,
                      bool chosen) {
  std::string summary = absl::StrCat(rows, rows == 1 ? " row of " : " rows of ",
                                     List(layout, columns));
  Columns labels;
  for (size_t column = 0; column < layout.kinds.size(); ++column) {
    if (layout.kinds[column] == ColumnKind::kLabels && !chosen) {
      labels.push_back(column);
    }
  }
  if (!labels.empty()) {
    absl::StrAppend(&summary, "; left out ", List(layout, labels),
                    " as labels or empty (--columns picks explicitly)");
  }
  if (layout.title_lines > 0) {
    absl::StrAppend(&summary, "; the data starts on line ",
                    layout.first_data_line);
  }
  return summary;
}

bool IsTotal(const Record& row) {
  return std::ranges::any_of(row.fields, [](absl::string_view cell) {
    const std::string word =
        absl::AsciiStrToLower(cell.substr(0, cell.find(':')));
    return word == "total" || word == "totals" || word == "grand total" ||
           word == "sum" || word == "average" || word == "mean";
  });
}

// It is out of range, unlike other errors, which a file's opening cannot
// settle.
absl::Status PastLimit(size_t limit, const char* what) {
  return absl::OutOfRangeError(
      absl::StrCat("it has over ", limit, " ", what, ", which is the limit"));
}

absl::StatusOr<Table> Parse(absl::string_view text,
                            const TableOptions& options) {
  const char delimiter =
      TakeDelimiter(text, options.decimal == DecimalMark::kComma);
  const std::vector<Record> opening = OpeningRecords(text, delimiter);
  if (UsualWidth(opening) > kMaxColumns) {
    return PastLimit(kMaxColumns, "columns");
  }
  STRATOPT_ASSIGN_OR_RETURN(const Layout layout,
                            FindLayout(opening, options.header));
  if (delimiter == ',' && !options.decimal) {
    STRATOPT_RETURN_IF_ERROR(CheckCommaIsADelimiter(opening, layout));
  }
  STRATOPT_ASSIGN_OR_RETURN(Columns columns,
                            ChooseColumns(layout, options.columns));
  const Words words = FindWords(layout, options);
  std::erase_if(columns, [&](size_t column) { return words.contains(column); });
  if (columns.size() > options.most_rows) {
    return PastLimit(options.most_rows, "columns");
  }
  STRATOPT_ASSIGN_OR_RETURN(
      const DecimalMark mark,
      options.decimal ? *options.decimal
                      : FindDecimalMark(opening, layout, columns, delimiter));

  for (const auto& each : words) columns.push_back(each.first);
  Table table = {.columns = columns.size()};
  for (const size_t column : columns) {
    table.names.push_back(layout.names[column]);
  }
  int64_t turned_off = 0;
  table.values.reserve(
      std::min((std::ranges::count(text, '\n') + 1) * columns.size(),
               text.size() / 2 + 1));
  RecordReader reader(text, delimiter);
  Record last;
  for (Record row; reader.Next(row);) {
    if (row.line < layout.first_data_line ||
        (row.is_comment && row.filled_width() != layout.kinds.size())) {
      continue;
    }
    if (row.is_comment && layout.kinds[0] != ColumnKind::kLabels) {
      if (std::ranges::any_of(row.fields, IsNumber)) ++turned_off;
      continue;
    }
    const absl::Status status = AppendRow(row, layout, columns, words, mark,
                                          options.allow_missing, table.values);
    if (!status.ok()) return Invalid("line ", row.line, ", ", status.message());
    if (table.rows() > options.most_rows) {
      return PastLimit(options.most_rows, "rows");
    }
    std::swap(row, last);
  }
  if (table.values.empty()) return Invalid("it has no rows of numbers");
  if (table.rows() > 1 && IsTotal(last)) {
    return Invalid("line ", last.line,
                   " looks like a total, not a scenario; remove it");
  }
  table.summary =
      Summarize(layout, columns, table.rows(), !options.columns.empty());
  if (turned_off > 0) {
    absl::StrAppend(&table.summary, "; rows turned off by #: ", turned_off);
  }
  // With one column, an empty cell looks just like a blank line.
  const int64_t gaps = last.line - layout.first_data_line + 1 -
                       static_cast<int64_t>(table.rows());
  if (layout.kinds.size() == 1 && gaps > 0) {
    absl::StrAppend(&table.summary, "; lines without a value: ", gaps);
  }
  return table;
}

}  // namespace

absl::StatusOr<Table> ParseTable(absl::string_view text,
                                 const TableOptions& options) {
  absl::StatusOr<Table> table = Parse(text, options);
  if (!table.ok()) return Invalid(table.status().message());
  return table;
}

absl::StatusOr<Table> ReadTable(const std::string& path,
                                const TableOptions& options) {
  const auto check_limits = [&](const std::string& opening) {
    const absl::Status status = Parse(opening, options).status();
    return absl::IsOutOfRange(status) ? Invalid(status.message())
                                      : absl::OkStatus();
  };
  STRATOPT_ASSIGN_OR_RETURN(const std::string text,
                            ReadTextFile(path, kMaxTableBytes, check_limits));
  return ParseTable(text, options);
}

}  // namespace stratopt
