#include "stratopt/readers/candidate_rows.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "absl/status/status.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/parser.h"
#include "stratopt/readers/cell.h"
#include "stratopt/readers/headings.h"
#include "stratopt/readers/layout.h"
#include "stratopt/solvers/options.h"

namespace stratopt {
namespace {

using Names = std::vector<std::string>;
using Records = std::span<const Record>;

// The most records above the candidates.
constexpr size_t kMostAbove = 20;

absl::Status TooMany() {
  return Invalid("it has over ", kMaxCandidates,
                 " candidates, which is the limit");
}

absl::StatusOr<std::vector<Record>> ReadRecords(absl::string_view text,
                                                char delimiter) {
  std::vector<Record> rows;
  RecordReader reader(text, delimiter);
  for (Record row; reader.Next(row);) {
    if (row.has_open_quote) {
      return Invalid("line ", row.line, ": a quote is never closed");
    }
    if (rows.size() > kMaxCandidates + kMostAbove) return TooMany();
    if (!row.is_comment) {
      rows.push_back(row);
    } else if (!rows.empty() &&
               row.filled_width() == rows.back().filled_width()) {
      return Invalid("line ", row.line,
                     " starts with #, and could be a comment or a candidate; "
                     "remove it, or put the cell in quotes");
    }
  }
  if (rows.empty()) return Invalid("it is empty");
  return rows;
}

Names Headings(const Record& record) {
  Names headings(record.filled_width());
  for (size_t i = 0; i < headings.size(); ++i) {
    headings[i] = FieldText(record[i]);
  }
  return headings;
}

// Whether it has no number, yet stands over a column in which most cells are.
bool HeadsNumbers(const Record& record, Records below) {
  if (std::ranges::any_of(record.fields, IsNumber)) return false;
  for (size_t column = 0; column < record.filled_width(); ++column) {
    const auto numbers = std::ranges::count_if(
        below, [&](const Record& row) { return IsNumber(row[column]); });
    if (!IsMissing(record[column]) && numbers > 0 &&
        2 * numbers >= std::ssize(below)) {
      return true;
    }
  }
  return false;
}

// The record that has all of `names` as headings.
std::optional<size_t> FindByNames(Records records, const Names& names) {
  for (size_t i = 0; !names.empty() && i < std::min(kMostAbove, records.size());
       ++i) {
    if (std::ranges::count(MatchHeadings(names, Headings(records[i])),
                           std::optional<size_t>()) == 0) {
      return i;
    }
  }
  return std::nullopt;
}

// The first record below any title. A title is narrower than the table, or has
// a blank line between it and the headings.
size_t FindTop(Records records) {
  const size_t width = records[records.size() / 2].filled_width();
  size_t top = 0;
  for (size_t i = 1; i < std::min(kMostAbove, records.size() - 1); ++i) {
    const bool is_short = i == top + 1 && records[top].filled_width() < width &&
                          std::ranges::none_of(records[i].fields, IsNumber);
    const bool is_apart = (records[i].line > records[i - 1].line + 1 ||
                           records[i - 1].filled_width() == 0) &&
                          HeadsNumbers(records[i], records.subspan(i + 1));
    if (is_short || is_apart) top = i;
  }
  return top;
}

// Whether the first record is headings, where the user has not said.
absl::StatusOr<bool> HasHeader(Records records) {
  if (std::ranges::any_of(records[0].fields, IsNumber)) return false;
  if (records.size() == 1 || HeadsNumbers(records[0], records.subspan(1))) {
    return true;
  }
  return Invalid("line ", records[0].line, ", which has ",
                 Quote(records[0][0], 40),
                 ", could be headings or a candidate; say which with "
                 "--header=yes or --header=no");
}

// Whether the first record has no number, and a word over a column that has
// nothing but numbers.
bool StartsWithWords(Records rows) {
  if (rows.size() < 2 || std::ranges::any_of(rows[0].fields, IsNumber)) {
    return false;
  }
  for (size_t column = 0; column < rows[0].fields.size(); ++column) {
    if (!IsMissing(rows[0][column]) &&
        std::ranges::all_of(rows.subspan(1), [&](const Record& row) {
          return IsNumber(row[column]);
        })) {
      return true;
    }
  }
  return false;
}

// Whether the first record under the headings is their units.
bool HasUnitsAboveCandidates(Records rows) {
  if (rows.size() < 2) return false;
  // Candidates may themselves be in brackets.
  if (IsUnitsRow(rows[0])) return !IsUnitsRow(rows[1]);
  bool has_gap = false;
  for (size_t column = 0; column < rows[0].fields.size(); ++column) {
    has_gap = has_gap || ((rows[0][column].empty() || rows[0][column] == "-") &&
                          !rows[1][column].empty());
  }
  return has_gap && StartsWithWords(rows);
}

// Headings or units among the candidates would turn their numbers into words.
absl::Status CheckForHeadings(Records rows) {
  for (size_t i = 0; i < std::min(kMostAbove, rows.size()); ++i) {
    if (!StartsWithWords(rows.subspan(i))) continue;
    return Invalid("line ", rows[i].line,
                   " has words over numbers, and could be headings, units or a "
                   "candidate. Leave only one row above the candidates, or say "
                   "--header=yes or --header=no if it is one of them");
  }
  return absl::OkStatus();
}

// Whether it is labelled as a total, and a column does add up to it.
bool EndsInTotal(Records rows) {
  if (rows.size() < 3 || !IsTotalRow(rows.back())) return false;
  for (size_t column = 0; column < rows.back().fields.size(); ++column) {
    for (const DecimalMark mark : {DecimalMark::kPoint, DecimalMark::kComma}) {
      double sum = 0;
      for (const Record& row : rows) {
        sum += ReadCell(row[column], mark).value_or(NAN);
      }
      const double last = ReadCell(rows.back()[column], mark).value_or(NAN);
      if (std::abs(sum - 2 * last) < 1e-6 * std::abs(last)) return true;
    }
  }
  return false;
}

absl::Status CheckRows(Records rows, size_t width) {
  if (rows.empty()) return Invalid("it has headings but no candidates");
  if (rows.size() > kMaxCandidates) return TooMany();
  for (const Record& row : rows) {
    if (row.filled_width() <= width && row.fields.size() >= width) continue;
    return Invalid("line ", row.line, " has ", row.filled_width(),
                   " columns, but the table has ", width);
  }
  if (!EndsInTotal(rows)) return absl::OkStatus();
  return Invalid("line ", rows.back().line,
                 " looks like a total, not a candidate; remove it");
}

}  // namespace

std::vector<std::optional<size_t>> MatchHeadings(const Names& names,
                                                 const Names& headings) {
  const auto as_names = [](Names texts) {
    std::ranges::transform(texts, texts.begin(), internal::ToName);
    return texts;
  };
  std::vector<std::optional<size_t>> places = MatchNames(names, headings);
  const auto spelled = MatchNames(as_names(names), as_names(headings));
  for (size_t i = 0; i < places.size(); ++i) {
    if (!places[i]) places[i] = spelled[i];
  }
  return places;
}

absl::StatusOr<CandidateRows> FindCandidateRows(absl::string_view text,
                                                char delimiter,
                                                const Names& names,
                                                std::optional<bool> header) {
  STRATOPT_ASSIGN_OR_RETURN(const std::vector<Record> all,
                            ReadRecords(text, delimiter));
  const std::optional<size_t> named =
      header == false ? std::nullopt : FindByNames(all, names);
  Records rows =
      Records(all).subspan(header == false ? 0 : named.value_or(FindTop(all)));
  CandidateRows found = {Names(rows[0].filled_width())};
  STRATOPT_ASSIGN_OR_RETURN(
      found.has_header, named || header ? header != false : HasHeader(rows));
  if (found.has_header) {
    found.headings = Headings(rows[0]);
    rows = rows.subspan(HasUnitsAboveCandidates(rows.subspan(1)) ? 2 : 1);
  }
  if (!header) STRATOPT_RETURN_IF_ERROR(CheckForHeadings(rows));
  STRATOPT_RETURN_IF_ERROR(CheckRows(rows, found.headings.size()));
  found.rows.assign(rows.begin(), rows.end());
  return found;
}

}  // namespace stratopt
