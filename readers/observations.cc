#include "stratopt/readers/observations.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/string_view.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/base/text_file.h"
#include "stratopt/problems/problem.h"

namespace stratopt {
namespace {

constexpr size_t kMostBytes = size_t{64} << 20;

// Whether the heading, less any unit after it, is one of these words.
bool IsOneOf(const std::string& heading, absl::string_view words) {
  const std::string word = absl::StrReplaceAll(
      absl::AsciiStrToLower(heading.substr(0, heading.find_first_of("(["))),
      {{" ", ""}, {"_", ""}, {".", ""}});
  const std::vector<absl::string_view> known = absl::StrSplit(words, ' ');
  return std::ranges::count(known, word) > 0;
}

std::vector<double> Column(const Table& table, size_t column) {
  std::vector<double> values(table.rows());
  for (size_t row = 0; row < values.size(); ++row) {
    values[row] = table.values[row * table.columns + column];
  }
  return values;
}

// Whether it says when or where the observations were made: by its heading or,
// if it is the `first`, by rising evenly.
bool IsAxis(const Table& table, size_t column, bool first) {
  if (IsOneOf(table.names[column],
              "t time step tick hour hours minute minutes second seconds day "
              "days week month quarter year date period index id")) {
    return true;
  }
  if (!first) return false;
  if (IsOneOf(table.names[column], "no n x")) return true;
  const std::vector<double> values = Column(table, column);
  for (size_t i = 1; i < values.size(); ++i) {
    const double step = values[1] - values[0];
    if (!(step > 0 &&
          std::abs(values[i] - values[i - 1] - step) < 1e-6 * step)) {
      return false;
    }
  }
  return values.size() > 2;
}

// In a file of one column, a spreadsheet saves a missing value as an empty
// line.
std::string WithGapsMarked(absl::string_view text) {
  std::vector<absl::string_view> lines = absl::StrSplit(text, '\n');
  std::vector<size_t> gaps;
  size_t numbers = 0;
  for (size_t i = 0; i < lines.size(); ++i) {
    const absl::string_view line = absl::StripAsciiWhitespace(lines[i]);
    if (line == "\"\"") lines[i] = "NA";
    if (line.empty() && numbers > 0) gaps.push_back(i);
    if (!IsNumber(line)) continue;
    ++numbers;
    for (const size_t gap : std::exchange(gaps, {})) lines[gap] = "NA";
  }
  return absl::StrJoin(lines, "\n");
}

std::string Heading(const Table& table, size_t column) {
  return table.names[column].empty() ? absl::StrCat("column ", column + 1)
                                     : Quote(table.names[column], 40);
}

absl::StatusOr<Observations> Guess(const Table& table, const Table& sigmas) {
  Observations found = {.sigma = sigmas.values};
  std::vector<size_t> rest;
  std::string remarks;
  for (size_t column = 0; column < table.columns; ++column) {
    const std::string& name = table.names[column];
    if (!name.empty() && std::ranges::count(sigmas.names, name) > 0) continue;
    if (table.columns > 1 && found.sigma.empty() &&
        IsOneOf(name,
                "sigma sd se std stdev stddev stderr standarderror "
                "standarddeviation uncertainty")) {
      found.sigma = Column(table, column);
      absl::StrAppend(&remarks, ", with sigmas from ", Heading(table, column));
    } else {
      rest.push_back(column);
    }
  }
  size_t left = rest.size();
  std::erase_if(rest, [&](size_t column) {
    if (left == 1 || table.rows() == 1 || !IsAxis(table, column, column == 0)) {
      return false;
    }
    --left;
    absl::StrAppend(&remarks, ", leaving out ", Heading(table, column));
    return true;
  });
  if (rest.empty() || (rest.size() > 1 && table.rows() > 1)) {
    return Invalid("it has ", table.summary,
                   "; say which columns hold the observations with "
                   "--observed-columns. Several are read row after row");
  }
  for (const size_t column : rest) {
    std::ranges::copy(Column(table, column), std::back_inserter(found.values));
  }
  found.summary = absl::StrCat(
      " from ", rest.size() > 1 ? "its one row" : Heading(table, rest[0]),
      remarks);
  return found;
}

}  // namespace

absl::StatusOr<Observations> ParseObservations(
    absl::string_view text, TableOptions options,
    const std::string& sigma_columns) {
  options.allow_missing = true;
  STRATOPT_ASSIGN_OR_RETURN(Table table, ParseTable(text, options));
  // In a file of one row, it is an empty cell.
  if (table.rows() == 1 && options.columns.empty()) {
    std::string marked(absl::StripTrailingAsciiWhitespace(text));
    for (int pass = 0; pass < 2; ++pass) {
      absl::StrReplaceAll({{",,", ",NA,"}, {";;", ";NA;"}, {"\t\t", "\tNA\t"}},
                          &marked);
    }
    const absl::StatusOr<Table> wider = ParseTable(marked, options);
    if (wider.ok() && wider->rows() == 1) table = *wider;
  } else if (table.columns == 1 &&
             table.summary.find("left out") == std::string::npos &&
             options.columns.empty()) {
    STRATOPT_ASSIGN_OR_RETURN(table, ParseTable(WithGapsMarked(text), options));
  }
  table.summary = absl::StrReplaceAll(table.summary,
                                      {{" (--columns picks explicitly)", ""}});
  const bool chosen = !options.columns.empty();
  Table sigmas;
  if (!sigma_columns.empty()) {
    options.columns = sigma_columns;
    STRATOPT_ASSIGN_OR_RETURN(sigmas, ParseTable(text, options));
  }
  Observations found = {table.values, sigmas.values, " from " + table.summary};
  if (!chosen) {
    STRATOPT_ASSIGN_OR_RETURN(found, Guess(table, sigmas));
  }
  if (found.values.size() > Problem::kMaxOutputs) {
    return Invalid("it has ", found.values.size(),
                   " observations; the limit is ", Problem::kMaxOutputs);
  }
  const auto missing = std::ranges::count_if(
      found.values, [](double value) { return std::isnan(value); });
  found.summary =
      absl::StrCat(found.values.size(), " observations",
                   missing > 0 ? absl::StrCat(" (", missing, " missing)") : "",
                   found.summary);
  return found;
}

absl::StatusOr<Observations> ReadObservations(
    const std::string& path, const TableOptions& options,
    const std::string& sigma_columns) {
  STRATOPT_ASSIGN_OR_RETURN(const std::string text,
                            ReadTextFile(path, kMostBytes));
  return ParseObservations(text, options, sigma_columns);
}

}  // namespace stratopt
