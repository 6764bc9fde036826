#include "stratopt/readers/table.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/base/text_file.h"
#include "stratopt/problems/point_text.h"
#include "stratopt/readers/layout.h"
#include "stratopt/readers/records.h"

namespace stratopt {
namespace {

// Whether it is written with nines alone, as -99, -999.9 or 9999 is.
bool IsAllNines(double value) {
  return (value <= -99 || value >= 9999) &&
         FormatPoint({&value, 1}).find_first_not_of("-9.") == std::string::npos;
}

// Reads one column, cell by cell.
class ColumnReader {
 public:
  ColumnReader(const Layout& layout, size_t column, DecimalMark mark,
               const TableOptions& options,
               const std::vector<std::string>* categories)
      : layout_(layout),
        column_(column),
        mark_(mark),
        options_(options),
        categories_(categories) {}

  absl::StatusOr<double> Read(const Record& row);

  // An error for a value that looks like a code for a missing one: all nines,
  // and far from the column's other values.
  absl::Status CheckForCodes() const;

 private:
  absl::Status Fault(const Record& row, bool missing) const;

  const Layout& layout_;
  size_t column_;
  DecimalMark mark_;
  const TableOptions& options_;
  const std::vector<std::string>* categories_;
  // The first line of each value that is all nines, and the others' range.
  std::map<double, int64_t> nines_;
  double least_ = HUGE_VAL;
  double greatest_ = -HUGE_VAL;
};

absl::StatusOr<double> ColumnReader::Read(const Record& row) {
  const absl::string_view cell = row[column_];
  if (categories_ != nullptr) {
    absl::StatusOr<double> index = ParseValue(*categories_, FieldText(cell));
    if (!index.ok()) return In(layout_.Describe(column_), index.status());
    return index;
  }
  const std::optional<double> value = ReadCell(cell, mark_);
  if (!value || value == options_.missing) {
    const bool missing = value || IsMissing(cell);
    if (missing && (options_.allow_missing || options_.drop_missing)) {
      return NAN;
    }
    return Fault(row, missing);
  }
  if (!options_.missing && cell.find('9') != absl::string_view::npos &&
      IsAllNines(*value)) {
    nines_.emplace(*value, row.line);
  } else {
    least_ = std::min(least_, *value);
    greatest_ = std::max(greatest_, *value);
  }
  return *value;
}

absl::Status ColumnReader::Fault(const Record& row, bool missing) const {
  const absl::string_view cell = row[column_];
  const std::string place = layout_.Describe(column_) + ": ";
  if (!missing && IsNumber(cell)) {
    return Invalid(place, Quote(cell), " does not fit the decimal ",
                   mark_ == DecimalMark::kPoint ? "point" : "comma",
                   " of the rest; see --decimal");
  }
  const char* cure =
      row.line == layout_.first_data_line && !layout_.has_header && !missing
          ? "; if this row is a header, say --header=yes"
      : options_.allow_missing        ? "; fix it, or write NA if it is missing"
      : options_.most_rows < SIZE_MAX ? "; fix it"
      : missing ? "; fill it in, or leave out the row with --drop-missing or "
                  "the column with --columns"
                : "; fix it, or leave the column out with --columns";
  return Invalid(place,
                 cell.empty()     ? "the cell is empty"
                 : IsNumber(cell) ? Quote(cell) + " marks a missing value"
                                  : Quote(cell) + " is not a finite number",
                 cure);
}

absl::Status ColumnReader::CheckForCodes() const {
  for (const auto& [value, line] : nines_) {
    const bool far = value < 0 ? value < 3 * least_
                               : least_ <= greatest_ && value > 10 * greatest_;
    if (!far) continue;
    const std::string text = FormatPoint({&value, 1});
    return Invalid("line ", line, ", ", layout_.Describe(column_), ": ", text,
                   " could be a value or a code for a missing one; write NA "
                   "there, or say which with --missing=none or --missing=",
                   text);
  }
  return absl::OkStatus();
}

// By column, the categories of those that have any.
using Words = std::map<size_t, const std::vector<std::string>*>;

Words FindWords(const Layout& layout, const TableOptions& options) {
  Words words;
  for (const auto& [name, categories] : options.categories) {
    for (const size_t column : FindNames({name}, layout.names)) {
      words[column] = &categories;
    }
  }
  return words;
}

std::string List(const Layout& layout, const Places& columns) {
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

std::string Summarize(const Layout& layout, const Places& columns, size_t rows,
                      bool chosen) {
  std::string summary = absl::StrCat(rows, rows == 1 ? " row of " : " rows of ",
                                     List(layout, columns));
  Places labels;
  for (size_t column = 0; column < layout.kinds.size(); ++column) {
    if (layout.kinds[column] == ColumnKind::kLabels && !chosen &&
        std::ranges::count(columns, column) == 0) {
      labels.push_back(column);
    }
  }
  if (!labels.empty()) {
    absl::StrAppend(&summary, "; left out ", List(layout, labels),
                    " as labels or empty");
  }
  if (layout.title_lines > 0) {
    absl::StrAppend(&summary, "; the data starts on line ",
                    layout.first_data_line);
  }
  return summary;
}

// A column that has lost all its values is not one of labels.
absl::Status CheckNoneIsEmpty(const Sheet& sheet) {
  const Layout& layout = sheet.layout;
  for (size_t column = 0; column < layout.kinds.size(); ++column) {
    const auto has_value = [&](const Record& row) {
      return row.line >= layout.first_data_line && !IsMissing(row[column]);
    };
    if (layout.kinds[column] != ColumnKind::kLabels ||
        RoleOf(layout.names[column]) == Role::kNote ||
        std::ranges::any_of(sheet.opening, has_value)) {
      continue;
    }
    return Invalid("line ", layout.first_data_line, ", ",
                   layout.Describe(column),
                   ": the cell is empty, as are those below; fill them in, or "
                   "leave the column out with --columns");
  }
  return absl::OkStatus();
}

absl::StatusOr<Table> Parse(absl::string_view text,
                            const TableOptions& options) {
  STRATOPT_ASSIGN_OR_RETURN(const Sheet sheet,
                            OpenSheet(text, options.decimal, options.header));
  STRATOPT_ASSIGN_OR_RETURN(
      const Places columns,
      ChooseColumns(sheet.layout, options.columns, "--columns"));
  if (options.columns.empty() && !options.allow_missing &&
      options.most_rows == SIZE_MAX) {
    STRATOPT_RETURN_IF_ERROR(CheckNoneIsEmpty(sheet));
  }
  return ReadColumns(sheet, columns, options);
}

}  // namespace

std::vector<double> Table::Column(size_t column) const {
  std::vector<double> cells(rows());
  for (size_t row = 0; row < cells.size(); ++row) {
    cells[row] = values[row * columns + column];
  }
  return cells;
}

absl::StatusOr<Table> ReadColumns(const Sheet& sheet, Places columns,
                                  const TableOptions& options) {
  const Layout& layout = sheet.layout;
  const Words words = FindWords(layout, options);
  std::erase_if(columns, [&](size_t column) { return words.contains(column); });
  if (columns.size() > options.most_rows) {
    return PastLimit(options.most_rows, "columns");
  }
  STRATOPT_ASSIGN_OR_RETURN(
      const DecimalMark mark,
      options.decimal
          ? *options.decimal
          : FindDecimalMark(sheet.opening, layout, columns, sheet.delimiter));
  for (const auto& each : words) columns.push_back(each.first);
  Table table = {.columns = columns.size()};
  std::vector<ColumnReader> readers;
  for (const size_t column : columns) {
    table.names.push_back(layout.names[column]);
    readers.emplace_back(layout, column, mark, options,
                         words.contains(column) ? words.at(column) : nullptr);
  }
  std::vector<double>& values = table.values;
  values.reserve(
      std::min((std::ranges::count(sheet.text, '\n') + 1) * columns.size(),
               sheet.text.size() / 2 + 1));
  int64_t dropped = 0;
  const auto append = [&](const Record& row) -> absl::Status {
    bool missing = false;
    for (ColumnReader& reader : readers) {
      STRATOPT_ASSIGN_OR_RETURN(const double value, reader.Read(row));
      values.push_back(value);
      missing = missing || std::isnan(value);
    }
    if (missing && !options.allow_missing) {
      values.resize(values.size() - columns.size());
      ++dropped;
    }
    return table.rows() > options.most_rows
               ? PastLimit(options.most_rows, "rows")
               : absl::OkStatus();
  };
  STRATOPT_ASSIGN_OR_RETURN(const int64_t turned_off,
                            ForEachRow(sheet, append));
  if (values.empty()) return Invalid("it has no rows of numbers");
  for (const ColumnReader& reader : readers) {
    STRATOPT_RETURN_IF_ERROR(reader.CheckForCodes());
  }
  table.summary =
      Summarize(layout, columns, table.rows(), !options.columns.empty());
  if (turned_off > 0) {
    absl::StrAppend(&table.summary, "; rows turned off by #: ", turned_off);
  }
  if (dropped > 0) {
    absl::StrAppend(&table.summary, "; rows dropped as missing: ", dropped);
  }
  return table;
}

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
  STRATOPT_ASSIGN_OR_RETURN(
      const std::string text,
      ReadTextFile(path, kMaxTableBytes, options.encoding, check_limits));
  return ParseTable(text, options);
}

}  // namespace stratopt
