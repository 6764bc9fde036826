#include "stratopt/readers/layout.h"

#include <algorithm>
#include <map>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/readers/headings.h"

namespace stratopt {
namespace {

using Records = std::span<const Record>;

bool HasNumber(const Record& record) {
  return !record.is_comment && std::ranges::any_of(record.fields, IsNumber);
}

bool IsWord(absl::string_view cell) {
  return !IsNumber(cell) && !IsMissing(cell);
}

size_t NumberCount(const Record& record) {
  return record.is_comment ? 0 : std::ranges::count_if(record.fields, IsNumber);
}

// Whether the first column has whole numbers that all differ, as row numbers
// and dates such as 192607 do.
bool StartsWithAnIndex(Records data) {
  std::set<absl::string_view> seen;
  return std::ranges::all_of(data, [&](const Record& row) {
    return row.is_comment ||
           (!row[0].empty() &&
            std::ranges::all_of(row[0], absl::ascii_isdigit) &&
            seen.insert(row[0]).second);
  });
}

// Whether it counts up from 0 or 1.
bool CountsRows(Records data) {
  int64_t next = data[0][0] == "0" ? 0 : 1;
  return std::ranges::all_of(data, [&](const Record& row) {
    return row.is_comment || row[0] == absl::StrCat(next++);
  });
}

// pandas and R label the columns of a bare array 0, 1, 2, ... or 1, 2, 3, ...
bool CountsColumns(const Record& record, Records rest) {
  const size_t first = record[0].empty() ? 1 : 0;
  const size_t origin = first == 1 && record[1] == "1" ? 1 : 0;
  for (size_t i = first; i < record.filled_width(); ++i) {
    if (record[i] != absl::StrCat(i - first + origin)) return false;
  }
  const auto has_fraction = [](absl::string_view cell) {
    return cell.find_first_of(".,") != absl::string_view::npos;
  };
  return !rest.empty() && record.filled_width() >= 2 &&
         (first == 1 || std::ranges::all_of(rest[0].fields, has_fraction));
}

// Only a line of words, or one above a header, is passed over. A faulty first
// row must be reported like any other.
size_t FirstDataRecord(Records records, size_t width,
                       std::optional<bool> header) {
  const auto holds_values = [&](const Record& record) {
    return HasNumber(record) ||
           (!record.is_comment &&
            (std::ranges::none_of(record.fields, IsWord) ||
             std::ranges::all_of(record.fields, IsQualifiedNumber)));
  };
  if (header == true) {
    const auto is_full = [&](const Record& record) {
      return !record.is_comment && record.filled_width() >= width;
    };
    const size_t full =
        std::ranges::find_if(records, is_full) - records.begin();
    // A header that is too short must not pass for a title.
    const bool is_short = full > 0 && !records[full - 1].is_comment &&
                          records[full - 1].filled_width() > 1 &&
                          full < records.size() && HasNumber(records[full]);
    return std::min(records.size(), is_short ? full : full + 1);
  }
  size_t first = std::ranges::find_if(records, holds_values) - records.begin();
  const size_t numbers = NumberCount(
      *std::ranges::find_if(records.rbegin(), records.rend(), HasNumber));
  for (size_t i = first; i + 1 < records.size(); ++i) {
    if (records[i].is_comment || records[i].filled_width() < width) continue;
    const bool is_header =
        !holds_values(records[i]) ||
        (!header && CountsColumns(records[i], records.subspan(i + 1)));
    if (is_header) first = i + 1;
    if (!is_header && NumberCount(records[i]) >= numbers) break;
  }
  return first;
}

// In a single column, a slip such as "about 5" right under the header must not
// pass for the header under a title. Full-width digits are such a slip too.
bool EndsInSlip(Records above) {
  if (above.size() < 2) return false;
  const Record& header = above[above.size() - 2];
  const absl::string_view cell = above.back()[0];
  const bool is_wide_digit = cell >= "\uFF10" && cell < "\uFF1A";
  return !header.is_comment && !above.back().is_comment &&
         header.line + 1 == above.back().line && IsWord(header[0]) &&
         (is_wide_digit || IsGarbledNumber(cell) ||
          IsNumber(cell.substr(cell.rfind(' ') + 1)));
}

// Dashes right under the header say that the columns have no units, unless a
// dash marks missing values in them.
bool StartsWithUnits(Records data) {
  if (data.size() < 2 || !IsUnitsRow(data[0])) return false;
  for (size_t column = 0; column < data[0].fields.size(); ++column) {
    const auto same = [&](const Record& row) {
      return row[column] == data[0][column];
    };
    if (!data[0][column].empty() && std::ranges::count_if(data, same) == 1) {
      return true;
    }
  }
  return false;
}

ColumnKind KindOf(Records data, size_t column, const std::string& name,
                  bool has_header) {
  int numbers = 0;
  int words = 0;
  bool blank = true;
  for (const Record& row : data) {
    if (row.is_comment) continue;
    const absl::string_view cell = row[column];
    blank = blank && cell.empty();
    if (!IsMissing(cell)) {
      ++(IsNumber(cell) || IsGarbledNumber(cell) || IsQualifiedNumber(cell)
             ? numbers
             : words);
    }
  }
  if (blank) return name.empty() ? ColumnKind::kBlank : ColumnKind::kLabels;
  const std::string lower = absl::AsciiStrToLower(name);
  const bool is_index = has_header && column == 0 &&
                        (name.empty() || lower == "unnamed: 0") &&
                        StartsWithAnIndex(data);
  const bool is_date =
      lower == "date" || lower == "datetime" || lower == "timestamp";
  // A few numbers are enough: an error is better than a silently lost column.
  return is_index || is_date || words > 4 * numbers ? ColumnKind::kLabels
                                                    : ColumnKind::kNumbers;
}

std::vector<std::string> NamesIn(const Record& header) {
  const std::span names = std::span(header.fields).first(header.filled_width());
  std::vector<std::string> texts(names.size());
  std::ranges::transform(names, texts.begin(), FieldText);
  return texts;
}

// Finds the names among the records above the data; a row of units may follow.
absl::Status ReadHeader(Records above, Records data, size_t width,
                        Layout& layout) {
  const Record* header = nullptr;
  for (const Record& record : above) {
    layout.title_lines += record.is_comment ? 0 : 1;
    if (record.filled_width() < width ||
        (header != nullptr && IsUnitsRow(record)) ||
        (record.is_comment && record.filled_width() > width)) {
      continue;
    }
    if (header == nullptr || header->is_comment ||
        header->filled_width() > width || width == 1) {
      header = &record;
    }
  }
  if (header != nullptr) {
    layout.names = NamesIn(*header);
  } else if (!above.empty() && !above.back().is_comment &&
             above.back().filled_width() > 1) {
    // R's write.table quotes the row names, and gives them no heading.
    header = &above.back();
    if (header->filled_width() + 1 != width || !data[0].starts_with_quote ||
        RoleOf((*header)[0]) == Role::kTime ||
        RoleOf((*header)[0]) == Role::kId ||
        !(CountsRows(data) || IsWord(data[0][0]))) {
      return Invalid("line ", data[0].line, " has ", width,
                     " columns but the header on line ", header->line, " has ",
                     header->filled_width(), "; give each column a heading");
    }
    layout.names = NamesIn(*header);
    layout.names.insert(layout.names.begin(), "");
  }
  layout.has_header = header != nullptr;
  if (header != nullptr && !header->is_comment) --layout.title_lines;
  layout.names.resize(std::max(width, layout.names.size()));
  return absl::OkStatus();
}

}  // namespace

std::string Layout::Describe(size_t column) const {
  const bool named = column < names.size() && !names[column].empty();
  return absl::StrCat("column ", column + 1,
                      named ? " (" + Quote(names[column], 40) + ")" : "");
}

bool IsUnitsRow(const Record& record) {
  return !record.is_comment && record.filled_width() > 0 &&
         std::ranges::all_of(record.fields, [](absl::string_view cell) {
           return cell.empty() || cell == "–" || cell == "—" ||
                  cell.find_first_not_of('-') == absl::string_view::npos ||
                  (cell.find_first_of("([") == 0 && !IsNumber(cell) &&
                   cell.find_last_of(")]") == cell.size() - 1);
         });
}

bool IsTotalRow(const Record& record) {
  return std::ranges::any_of(record.fields, [](absl::string_view cell) {
    const std::string word =
        absl::AsciiStrToLower(cell.substr(0, cell.find(':')));
    return word == "total" || word == "totals" || word == "grand total" ||
           word == "sum" || word == "average" || word == "mean";
  });
}

size_t UsualWidth(Records records) {
  std::map<size_t, int> counts;
  for (const Record& record : records) {
    if (HasNumber(record)) ++counts[record.filled_width()];
  }
  std::pair<int, size_t> best;
  for (const auto& [width, count] : counts) {
    best = std::max(best, {count, width});
  }
  return best.second;
}

absl::StatusOr<Layout> FindLayout(Records records, std::optional<bool> header) {
  const size_t width = UsualWidth(records);
  size_t first =
      width == 0 ? records.size() : FirstDataRecord(records, width, header);
  if (first == records.size()) return Invalid("it has no rows of numbers");
  if (width == 1 && EndsInSlip(records.first(first))) --first;
  if (first > 0 && StartsWithUnits(records.subspan(first))) ++first;
  const Records data = records.subspan(first);
  Layout layout = {.first_data_line = data[0].line};
  STRATOPT_RETURN_IF_ERROR(
      ReadHeader(records.first(first), data, width, layout));
  for (size_t column = 0; column < layout.names.size(); ++column) {
    layout.kinds.push_back(
        KindOf(data, column, layout.names[column], layout.has_header));
  }
  return layout;
}

absl::StatusOr<DecimalMark> FindDecimalMark(Records records,
                                            const Layout& layout,
                                            std::span<const size_t> columns,
                                            char delimiter) {
  int only_point = 0;
  int only_comma = 0;
  absl::Status ambiguity;
  for (const Record& row : records) {
    if (row.line < layout.first_data_line || row.is_comment) continue;
    for (const size_t column : columns) {
      const absl::string_view cell = row[column];
      const std::optional<double> point = ReadCell(cell, DecimalMark::kPoint);
      const std::optional<double> comma = ReadCell(cell, DecimalMark::kComma);
      if (point.has_value() != comma.has_value()) {
        ++(point ? only_point : only_comma);
      }
      const bool has_comma = cell.find(',') != absl::string_view::npos;
      if (point && comma && point != comma && has_comma != (delimiter == ';') &&
          ambiguity.ok()) {
        ambiguity =
            Invalid("line ", row.line, ", ", layout.Describe(column), ": ",
                    Quote(cell), " could be ", *point, " or ", *comma,
                    "; say which with --decimal=point or --decimal=comma");
      }
    }
  }
  if (only_point + only_comma > 0) {
    return only_comma > only_point ? DecimalMark::kComma : DecimalMark::kPoint;
  }
  STRATOPT_RETURN_IF_ERROR(ambiguity);
  return delimiter == ';' ? DecimalMark::kComma : DecimalMark::kPoint;
}

}  // namespace stratopt
