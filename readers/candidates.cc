#include "stratopt/readers/candidates.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/string_view.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/base/text_file.h"
#include "stratopt/problems/parser.h"
#include "stratopt/readers/candidate_rows.h"
#include "stratopt/readers/cell.h"
#include "stratopt/readers/headings.h"
#include "stratopt/readers/layout.h"
#include "stratopt/readers/records.h"

namespace stratopt {
namespace {

using Names = std::vector<std::string>;

constexpr size_t kMostBytes = size_t{64} << 20;

// Whether it would not survive as a number: a code such as 007, or an id with
// more digits than a double holds.
bool IsCode(absl::string_view cell) {
  if (cell.size() < 2 || !absl::ascii_isdigit(cell[1])) return false;
  return cell[0] == '0' || (std::ranges::all_of(cell, absl::ascii_isdigit) &&
                            ReadNumber(cell) >= 0x1p53);
}

// A slip among numbers must not turn them all into words.
bool HoldsQuantities(std::span<const Record> rows, size_t column) {
  bool any = false;
  for (const Record& row : rows) {
    const absl::string_view cell = row[column];
    if (!IsNumber(cell)) {
      if (!IsMissing(cell) && !IsGarbledNumber(cell)) return false;
      continue;
    }
    any = true;
    if (IsCode(cell)) return false;
  }
  return any;
}

// The chosen headings become the names as they are given.
absl::StatusOr<Places> PickColumns(Layout& layout, const Names& names) {
  Places columns;
  for (size_t i = 0;
       i < layout.names.size() && (names.empty() || !layout.has_header); ++i) {
    // A data frame's row numbers have no heading.
    if (!layout.has_header || !layout.names[i].empty()) columns.push_back(i);
  }
  if (names.empty()) return columns;
  if (!layout.has_header) {
    if (names.size() != columns.size()) {
      return Invalid("it has ", columns.size(),
                     " columns and no headings, but ", names.size(),
                     " variables are named");
    }
    layout.names = names;
    return columns;
  }
  const auto places = MatchHeadings(names, layout.names);
  for (size_t i = 0; i < names.size(); ++i) {
    if (!places[i]) {
      return std::ranges::count(layout.names, names[i]) > 1
                 ? Invalid("several columns are called ", Quote(names[i]))
                 : UnknownName("column", names[i], layout.names);
    }
    layout.names[*places[i]] = names[i];
    columns.push_back(*places[i]);
  }
  return columns;
}

void AddWords(std::span<const Record> rows, size_t column,
              CandidateList& list) {
  std::map<std::string, size_t> indices;
  for (size_t i = 0; i < rows.size(); ++i) {
    const auto [found, is_new] =
        indices.try_emplace(FieldText(rows[i][column]), indices.size());
    if (is_new) list.variables.back().choices.push_back(found->first);
    list.points[i].push_back(static_cast<double>(found->second));
  }
}

// Returns false, and adds nothing, if two cells such as 3.1 and 3.10 are one
// number, and would so be one candidate.
bool AddNumbers(std::span<const Record> rows, size_t column, DecimalMark mark,
                CandidateList& list) {
  std::vector<double> numbers(rows.size());
  std::ranges::transform(rows, numbers.begin(), [&](const Record& row) {
    return ReadCell(row[column], mark).value_or(NAN);
  });
  const bool integer =
      std::ranges::all_of(numbers, [](double x) { return x == std::trunc(x); });
  Spellings spellings;
  bool plain = true;
  for (size_t i = 0; i < rows.size(); ++i) {
    const absl::string_view cell = rows[i][column];
    plain = plain && ReadNumber(cell) == numbers[i] &&
            cell.find_first_not_of("-.0123456789") == absl::string_view::npos;
    if (ReadNumber(cell) != numbers[i]) continue;
    if (spellings.emplace(numbers[i], cell).first->second != cell) return false;
  }
  for (size_t i = 0; i < rows.size(); ++i) list.points[i].push_back(numbers[i]);
  list.variables.back().integer = integer;
  // A program may read whole numbers as integers, so 12.0 is sent as 12.
  if (plain && !integer) list.spellings.back() = std::move(spellings);
  return true;
}

// `mark` is empty for a column of words.
absl::Status AddColumn(std::span<const Record> rows, const Layout& layout,
                       size_t column, std::optional<DecimalMark> mark,
                       CandidateList& list) {
  for (const Record& row : rows) {
    const absl::string_view cell = row[column];
    if (!cell.empty() && (!mark || ReadCell(cell, *mark))) continue;
    return Invalid(
        "line ", row.line, ", ", layout.Describe(column), ": ",
        cell.empty()
            ? "the cell is empty; to leave a column out, name the others"
            : Quote(cell) + " is not a number like the rest");
  }
  list.variables.push_back({internal::ToName(layout.names[column])});
  list.spellings.emplace_back();
  if (!mark || !AddNumbers(rows, column, *mark, list)) {
    AddWords(rows, column, list);
  }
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
  STRATOPT_ASSIGN_OR_RETURN(
      const CandidateRows found,
      FindCandidateRows(text, delimiter, names, options.header));
  const std::vector<Record>& rows = found.rows;
  Layout layout = {.first_data_line = rows[0].line,
                   .has_header = found.has_header,
                   .names = found.headings};
  STRATOPT_ASSIGN_OR_RETURN(const Places columns, PickColumns(layout, names));
  Places numbers;
  std::ranges::copy_if(
      columns, std::back_inserter(numbers),
      [&](size_t column) { return HoldsQuantities(rows, column); });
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
    const Variable& variable = list.variables.back();
    described.push_back(
        absl::StrCat(variable.name.empty() ? absl::StrCat("column ", column + 1)
                                           : variable.name,
                     variable.choices.empty() ? "" : " (words)"));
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
                            ReadTextFile(path, kMostBytes, options.encoding));
  return ParseCandidates(text, names, options);
}

}  // namespace stratopt
