#include "stratopt/readers/observed_columns.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "absl/strings/ascii.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/readers/cell.h"

namespace stratopt {
namespace {

constexpr char kChoose[] =
    "say which columns hold the observations with --observed-columns";

bool Has(const Places& places, size_t column) {
  return std::ranges::find(places, column) != places.end();
}

}  // namespace

std::vector<absl::string_view> ObservedColumns::Cells(size_t column) const {
  std::vector<absl::string_view> cells(rows_.size());
  std::ranges::transform(rows_, cells.begin(),
                         [&](const Record& row) { return row[column]; });
  return cells;
}

std::vector<double> ObservedColumns::Numbers(size_t column) const {
  std::vector<double> numbers(rows_.size());
  std::ranges::transform(rows_, numbers.begin(), [&](const Record& row) {
    return ReadCell(row[column], DecimalMark::kPoint)
        .value_or(ReadCell(row[column], DecimalMark::kComma).value_or(NAN));
  });
  return numbers;
}

bool ObservedColumns::IsSigma(size_t column) const {
  return role(column) == Role::kSigma || series_of_[column];
}

bool ObservedColumns::IsAxis(size_t column) const {
  if (role(column) == Role::kTime) return true;
  const std::vector<double> values = Numbers(column);
  if (role(column) == Role::kId) {
    return std::ranges::all_of(values,
                               [](double x) { return x == std::trunc(x); });
  }
  if (column > 0) return false;
  if (!FindNames({"n", "x"}, {layout_.names[0]}).empty()) {
    return OrderOfNumbers(values).kind == RowOrder::kRising;
  }
  return values.size() > 2 && CountsUp(values);
}

std::optional<RowOrder> ObservedColumns::TimeOrder(size_t column) const {
  const bool headed = role(column) == Role::kTime;
  if (has_numbers(column)) {
    const std::vector<double> values = Numbers(column);
    // Under a heading in any language, years or days may count down.
    const bool counts_down =
        column == 0 && values.size() > 2 &&
        CountsUp(std::vector(values.rbegin(), values.rend()));
    if (!headed && !counts_down) return std::nullopt;
    return OrderOfNumbers(values);
  }
  return OrderOfDates(Cells(column), headed);
}

absl::Status ObservedColumns::Unclear(const Places& columns) const {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const size_t column : columns) names.push_back(layout_.Describe(column));
  return Invalid("it has ", rows_.size(), " rows, with numbers in ",
                 ListNames(names), "; ", kChoose,
                 ". Several are read row after row");
}

Places ObservedColumns::InOneRow(
    const Places& sigmas, const std::vector<std::string>& outputs) const {
  const Places named = FindNames(outputs, layout_.names);
  Places columns;
  for (size_t column = 0; column < width(); ++column) {
    const bool is_gap = IsMissing(rows_[0][column]) &&
                        role(column) != Role::kNote &&
                        (!layout_.has_header || !layout_.names[column].empty());
    const bool is_aside = (width() > 1 && IsSigma(column)) ||
                          (!named.empty() && (role(column) == Role::kTime ||
                                              role(column) == Role::kId));
    if (!Has(sigmas, column) &&
        (Has(named, column) ||
         ((has_numbers(column) || is_gap) && !is_aside))) {
      columns.push_back(column);
    }
  }
  return columns;
}

absl::Status ObservedColumns::CheckNoRival(size_t observed) const {
  const bool is_axis = IsAxis(observed);
  for (size_t column = 0; column < width(); ++column) {
    if (column == observed || layout_.kinds[column] == ColumnKind::kBlank ||
        role(column) == Role::kNote) {
      continue;
    }
    if (has_numbers(column)) {
      if (is_axis && IsSigma(column)) return Unclear({observed, column});
      continue;
    }
    const auto filled = std::ranges::find_if_not(
        rows_, [&](const Record& row) { return IsMissing(row[column]); });
    const Record& row = filled == rows_.end() ? rows_[0] : *filled;
    const bool is_rival =
        filled == rows_.end()
            ? !IsSigma(column)
            : column > observed && !TimeOrder(column) &&
                  (is_axis || absl::ascii_isdigit(row[column][0]));
    if (!is_rival) continue;
    return Invalid("line ", row.line, ", ", layout_.Describe(column), ": ",
                   row[column].empty()
                       ? "the cell is empty"
                       : Quote(row[column]) + " is not a number",
                   "; fix that column, or ", kChoose);
  }
  return absl::OkStatus();
}

absl::StatusOr<Places> ObservedColumns::Observed(
    const Places& sigmas, const std::vector<std::string>& outputs) const {
  Places numbers;
  for (size_t column = 0; column < width(); ++column) {
    if (has_numbers(column)) numbers.push_back(column);
  }
  if (numbers.empty()) return Invalid("it has no column of numbers");
  if (rows_.size() == 1) {
    const Places columns = InOneRow(sigmas, outputs);
    if (columns.empty()) return Unclear(numbers);
    return columns;
  }
  Places rest = numbers;
  std::erase_if(rest, [&](size_t column) {
    return Has(sigmas, column) || (numbers.size() > 1 && IsSigma(column));
  });
  size_t left = rest.size();
  std::erase_if(rest, [&](size_t column) {
    const bool aside = left > 1 && IsAxis(column);
    left -= aside ? 1 : 0;
    return aside;
  });
  if (rest.size() != 1) return Unclear(numbers);
  STRATOPT_RETURN_IF_ERROR(CheckNoRival(rest[0]));
  return rest;
}

absl::StatusOr<Places> ObservedColumns::Sigmas(const Places& observed) const {
  Places spare;
  bool other_series = false;
  for (size_t column = 0; column < width(); ++column) {
    if (Has(observed, column) || !has_numbers(column)) continue;
    if (IsSigma(column)) {
      spare.push_back(column);
    } else {
      other_series = other_series || !IsAxis(column);
    }
  }
  // A series' own has its name, or else stands right after it.
  Places own;
  for (const size_t column : observed) {
    auto found = std::ranges::find_if(
        spare, [&](size_t sigma) { return series_of_[sigma] == column; });
    if (found == spare.end() && column + 1 < width() &&
        role(column + 1) == Role::kSigma) {
      found = std::ranges::find(spare, column + 1);
    }
    if (found != spare.end()) own.push_back(*found);
  }
  if (own.size() == observed.size()) return own;
  // Those that are named for other series say nothing of these.
  std::erase_if(spare, [&](size_t sigma) {
    return role(sigma) != Role::kSigma && !Has(own, sigma);
  });
  if (spare.empty() ||
      (spare.size() == 1 && role(spare[0]) == Role::kSigma && !other_series &&
       (observed.size() == 1 || rows_.size() == 1))) {
    return spare;
  }
  return Invalid("it is not clear which observations have their sigmas in ",
                 layout_.Describe(spare[0]),
                 "; give --sigma a column for each column of observations, or "
                 "numbers");
}

std::vector<std::string> ObservedColumns::RowNames(
    const Places& read, const std::vector<std::string>& outputs) const {
  std::vector<std::string> words;
  for (size_t column = 0; column < width(); ++column) {
    if (Has(read, column)) continue;
    std::vector<std::string> cells(rows_.size());
    std::ranges::transform(Cells(column), cells.begin(), FieldText);
    if (!FindNames(outputs, cells).empty()) return cells;
    if (words.empty() && !has_numbers(column) && role(column) != Role::kNote &&
        role(column) != Role::kTime && !TimeOrder(column) &&
        std::ranges::none_of(cells, IsNumber) &&
        std::ranges::count(cells, "") == 0 &&
        std::set(cells.begin(), cells.end()).size() == cells.size()) {
      words = cells;
    }
  }
  return words;
}

absl::Status ObservedColumns::CheckOrder(const Places& read,
                                         bool chosen) const {
  absl::Status status;
  for (size_t column = 0; column < width(); ++column) {
    const std::optional<RowOrder> order =
        Has(read, column) ? std::nullopt : TimeOrder(column);
    if (!order || order->kind == RowOrder::kRepeating) continue;
    // The months may go as they will if the years rise.
    if (order->kind == RowOrder::kRising) return absl::OkStatus();
    // A column such as "hours" may be a measurement, and no time at all.
    const bool measured =
        order->kind == RowOrder::kMixed && has_numbers(column);
    if (measured && chosen) continue;
    const Record& row = rows_[order->row];
    status.Update(Invalid(
        "line ", row.line, ", ", layout_.Describe(column), ": ",
        Quote(row[column]), " is earlier than the row above",
        order->kind == RowOrder::kFalling ? ", so the newest is first" : "",
        ". The rows are matched to a call's outputs in order, so sort them "
        "oldest first, or ",
        measured ? kChoose : "delete that column if their order is right"));
  }
  return status;
}

}  // namespace stratopt
