#include "stratopt/readers/candidates.h"

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/string_view.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/base/text_file.h"
#include "stratopt/readers/layout.h"
#include "stratopt/readers/records.h"
#include "stratopt/solvers/options.h"

namespace stratopt {
namespace {

using Names = std::vector<std::string>;

constexpr size_t kMostBytes = size_t{64} << 20;

absl::StatusOr<std::vector<Record>> ReadRows(absl::string_view text,
                                             char delimiter) {
  std::vector<Record> rows;
  RecordReader reader(text, delimiter);
  for (Record row; reader.Next(row);) {
    if (row.has_open_quote) {
      return Invalid("line ", row.line, ": a quote is never closed");
    }
    if (rows.size() > kMaxCandidates) {
      return Invalid("it has over ", kMaxCandidates,
                     " candidates, which is the limit");
    }
    if (!row.is_comment) {
      rows.push_back(row);
    } else if (!rows.empty() && row.filled_width() == rows[0].filled_width()) {
      return Invalid("line ", row.line,
                     " starts with #, and could be a comment or a candidate; "
                     "remove it, or put the cell in quotes");
    }
  }
  if (rows.empty()) return Invalid("it is empty");
  return rows;
}

// A heading such as "order size" as a variable's name.
std::string ToName(std::string heading) {
  std::ranges::replace_if(
      heading,
      [](char letter) { return !absl::ascii_isalnum(letter) && letter != '.'; },
      '_');
  return heading.empty() || absl::ascii_isalpha(heading[0]) || heading[0] == '_'
             ? heading
             : "_" + heading;
}

// A code such as 007 would not survive as a number.
bool IsQuantity(absl::string_view cell) {
  return IsNumber(cell) &&
         !(cell.size() > 1 && cell[0] == '0' && absl::ascii_isdigit(cell[1]));
}

absl::Status CheckWidths(std::span<const Record> rows, size_t width) {
  for (const Record& row : rows) {
    if (row.filled_width() <= width && row.fields.size() >= width) continue;
    return Invalid("line ", row.line, " has ", row.filled_width(),
                   " columns, but the first has ", width,
                   "; the file must hold only headings and candidates");
  }
  return absl::OkStatus();
}

// The chosen headings become the names as they are given.
absl::StatusOr<std::vector<size_t>> ChooseColumns(Layout& layout,
                                                  const Names& names) {
  std::vector<size_t> columns;
  for (size_t i = 0;
       i < layout.names.size() && (names.empty() || !layout.has_header); ++i) {
    // A data frame's row numbers have no heading.
    if (!layout.has_header || !layout.names[i].empty()) columns.push_back(i);
  }
  if (!layout.has_header && !names.empty() && names.size() != columns.size()) {
    return Invalid("it has ", columns.size(), " columns and no headings, but ",
                   names.size(), " variables are named");
  }
  for (size_t i = 0; i < names.size() && layout.has_header; ++i) {
    const std::string name = ToName(names[i]);
    auto found = std::ranges::find(layout.names, name);
    if (found == layout.names.end()) {
      found =
          std::ranges::find_if(layout.names, [&](const std::string& heading) {
            return absl::EqualsIgnoreCase(heading, name);
          });
    }
    if (found == layout.names.end()) {
      return UnknownName("column", names[i], layout.names);
    }
    *found = name;
    columns.push_back(found - layout.names.begin());
  }
  return columns;
}

absl::Status AddColumn(std::span<const Record> rows, const Layout& layout,
                       size_t column, std::optional<DecimalMark> mark,
                       CandidateList& list) {
  Variable& variable =
      list.variables.emplace_back(Variable{layout.names[column]});
  std::map<std::string, size_t> indices;
  for (size_t i = 0; i < rows.size(); ++i) {
    const absl::string_view cell = rows[i][column];
    const std::optional<double> number =
        mark ? ReadCell(cell, *mark) : std::nullopt;
    if (cell.empty() || (mark && !number)) {
      return Invalid(
          "line ", rows[i].line, ", ", layout.Describe(column), ": ",
          cell.empty()
              ? "the cell is empty; to leave a column out, name the others"
              : Quote(cell) + " is not a number like the rest");
    }
    if (number) {
      list.points[i].push_back(*number);
      continue;
    }
    const auto [found, is_new] =
        indices.try_emplace(FieldText(cell), indices.size());
    if (is_new) variable.choices.push_back(found->first);
    list.points[i].push_back(static_cast<double>(found->second));
  }
  variable.integer = mark && std::ranges::all_of(
                                 list.points, [](const std::vector<double>& x) {
                                   return x.back() == std::trunc(x.back());
                                 });
  return absl::OkStatus();
}

// From the columns that are not sent, until the labels all differ.
void AddLabels(std::span<const Record> rows, const Layout& layout,
               const std::vector<size_t>& sent, Names& labels) {
  for (size_t column = 0; column < layout.names.size(); ++column) {
    if (std::ranges::count(sent, column) > 0 || layout.names[column].empty()) {
      continue;
    }
    for (size_t i = 0; i < rows.size(); ++i) {
      absl::StrAppend(&labels[i], " ", FieldText(rows[i][column]));
      std::ranges::replace_if(labels[i], absl::ascii_isspace, ' ');
      absl::RemoveExtraAsciiWhitespace(&labels[i]);
    }
    if (std::set(labels.begin(), labels.end()).size() == labels.size()) return;
  }
}

}  // namespace

absl::StatusOr<CandidateList> ParseCandidates(absl::string_view text,
                                              const Names& names,
                                              const TableOptions& options) {
  const char delimiter =
      TakeDelimiter(text, options.decimal == DecimalMark::kComma);
  STRATOPT_ASSIGN_OR_RETURN(const std::vector<Record> all,
                            ReadRows(text, delimiter));
  const size_t width = all[0].filled_width();
  STRATOPT_RETURN_IF_ERROR(CheckWidths(all, width));
  Layout layout = {.has_header = options.header.value_or(
                       std::ranges::none_of(all[0].fields, IsNumber)),
                   .names = Names(width),
                   .kinds = std::vector(width, ColumnKind::kNumbers)};
  const std::span rows = std::span(all).subspan(layout.has_header ? 1 : 0);
  if (rows.empty()) return Invalid("it has headings but no candidates");
  layout.first_data_line = rows[0].line;
  for (size_t i = 0; i < width && layout.has_header; ++i) {
    layout.names[i] = ToName(FieldText(all[0][i]));
  }
  STRATOPT_ASSIGN_OR_RETURN(const std::vector<size_t> columns,
                            ChooseColumns(layout, names));
  if (!layout.has_header && !names.empty()) layout.names = names;

  std::vector<size_t> numbers;
  std::ranges::copy_if(
      columns, std::back_inserter(numbers), [&](size_t column) {
        const auto count = [&](auto test) {
          return std::ranges::count_if(
              rows, [&](const Record& row) { return test(row[column]); });
        };
        // A slip among numbers must not turn them all into words.
        return count(IsQuantity) > 0 &&
               count(IsQuantity) + count(IsMissing) + count(IsGarbledNumber) >=
                   std::ssize(rows);
      });
  STRATOPT_ASSIGN_OR_RETURN(
      const DecimalMark mark,
      options.decimal ? *options.decimal
                      : FindDecimalMark(rows, layout, numbers, delimiter));
  CandidateList list = {.points = std::vector<std::vector<double>>(rows.size()),
                        .labels = Names(rows.size())};
  Names described;
  for (const size_t column : columns) {
    const bool is_number = std::ranges::count(numbers, column) > 0;
    STRATOPT_RETURN_IF_ERROR(
        AddColumn(rows, layout, column,
                  is_number ? std::optional(mark) : std::nullopt, list));
    described.push_back(absl::StrCat(layout.names[column].empty()
                                         ? absl::StrCat("column ", column + 1)
                                         : layout.names[column],
                                     is_number ? "" : " (words)"));
  }
  AddLabels(rows, layout, columns, list.labels);
  list.summary =
      absl::StrCat(rows.size(), " rows of ", absl::StrJoin(described, ", "),
                   layout.has_header ? "" : ", with no headings");
  return list;
}

absl::StatusOr<CandidateList> ReadCandidates(const std::string& path,
                                             const Names& names,
                                             const TableOptions& options) {
  STRATOPT_ASSIGN_OR_RETURN(const std::string text,
                            ReadTextFile(path, kMostBytes));
  return ParseCandidates(text, names, options);
}

}  // namespace stratopt
