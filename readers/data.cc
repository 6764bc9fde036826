#include "stratopt/readers/data.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/readers/headings.h"
#include "stratopt/readers/row_order.h"

namespace stratopt {
namespace {

bool MayLabelRows(const Table& table, size_t column) {
  // Fewer could count up by chance.
  constexpr size_t kFewestCounted = 5;
  const Role role = RoleOf(table.names[column]);
  if (column > 0 && role != Role::kId && role != Role::kTime) return false;
  const std::vector<double> values = table.Column(column);
  if (role == Role::kId) {
    return std::ranges::all_of(values,
                               [](double x) { return x == std::trunc(x); });
  }
  if (role == Role::kTime && values.front() != values.back() &&
      (std::ranges::is_sorted(values) ||
       std::ranges::is_sorted(values, std::greater()))) {
    return true;
  }
  return values.size() >= kFewestCounted && CountsUp(values);
}

}  // namespace

absl::Status CheckAllAreInputs(const Table& table) {
  for (size_t column = 0; table.columns > 1 && column < table.columns;
       ++column) {
    if (!MayLabelRows(table, column)) continue;
    const std::string& name = table.names[column];
    return Invalid(name.empty() ? "its first column of numbers"
                                : "the column " + Quote(name, 40),
                   " could be an input, or could only label the rows; list "
                   "the inputs with --columns");
  }
  return absl::OkStatus();
}

absl::StatusOr<Table> ReadData(const std::string& path,
                               const TableOptions& options) {
  absl::StatusOr<Table> table = ReadTable(path, options);
  if (table.ok() && options.columns.empty()) {
    STRATOPT_RETURN_IF_ERROR(CheckAllAreInputs(*table));
  }
  return table;
}

}  // namespace stratopt
