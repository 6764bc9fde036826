// Tells which columns of a table hold observations, their sigmas and their
// times. What could be read two ways is an error.

#ifndef STRATOPT_READERS_OBSERVED_COLUMNS_H_
#define STRATOPT_READERS_OBSERVED_COLUMNS_H_

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/readers/headings.h"
#include "stratopt/readers/layout.h"
#include "stratopt/readers/records.h"
#include "stratopt/readers/row_order.h"

namespace stratopt {

class ObservedColumns {
 public:
  // There must be a row.
  ObservedColumns(const Layout& layout, std::vector<Record> rows)
      : layout_(layout),
        rows_(std::move(rows)),
        series_of_(SeriesOfSigmas(layout.names)) {}

  size_t rows() const { return rows_.size(); }

  // Those of the observations, where the user has not chosen them. In a file of
  // one row, a heading that is one of `outputs` is among them whatever it says.
  absl::StatusOr<Places> Observed(
      const Places& sigmas, const std::vector<std::string>& outputs) const;

  // None, one for each of `observed`, or one for the whole of a single row.
  absl::StatusOr<Places> Sigmas(const Places& observed) const;

  // The cells of the column that names the rows: one that has any of `outputs`,
  // or else one of words that all differ. Empty if there is none.
  std::vector<std::string> RowNames(
      const Places& read, const std::vector<std::string>& outputs) const;

  // An error unless the times in the other columns run forwards. `chosen` says
  // that the user has picked the columns that are read.
  absl::Status CheckOrder(const Places& read, bool chosen) const;

 private:
  size_t width() const { return layout_.names.size(); }
  Role role(size_t column) const { return RoleOf(layout_.names[column]); }
  bool has_numbers(size_t column) const {
    return layout_.kinds[column] == ColumnKind::kNumbers;
  }
  std::vector<absl::string_view> Cells(size_t column) const;
  // NaN where a cell is no number.
  std::vector<double> Numbers(size_t column) const;
  bool IsSigma(size_t column) const;
  // Whether it says when or where the observations were made.
  bool IsAxis(size_t column) const;
  // Empty unless it holds times.
  std::optional<RowOrder> TimeOrder(size_t column) const;

  Places InOneRow(const Places& sigmas,
                  const std::vector<std::string>& outputs) const;
  // An error if a column that was left out may be the one that was meant.
  absl::Status CheckNoRival(size_t observed) const;
  absl::Status Unclear(const Places& columns) const;

  const Layout& layout_;
  std::vector<Record> rows_;
  std::vector<std::optional<size_t>> series_of_;
};

}  // namespace stratopt

#endif  // STRATOPT_READERS_OBSERVED_COLUMNS_H_
