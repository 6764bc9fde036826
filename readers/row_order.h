// Tells whether a column of dates or times runs forwards.

#ifndef STRATOPT_READERS_ROW_ORDER_H_
#define STRATOPT_READERS_ROW_ORDER_H_

#include <cstddef>
#include <optional>
#include <span>

#include "absl/strings/string_view.h"

namespace stratopt {

struct RowOrder {
  // From the best to the worst.
  enum Kind {
    kRising,
    // It is constant, or rises and starts again, as months do each year.
    kRepeating,
    kMixed,
    kFalling,
  };

  Kind kind = kRising;
  // For the last two, the first row that is out of order.
  size_t row = 0;
};

RowOrder OrderOfNumbers(std::span<const double> values);

// Empty unless the cells are all dates or times of day. If they may have the
// day or the month first, the reading with the better order counts. Under a
// heading of time, a number with any words, as in "week 3", is one too.
std::optional<RowOrder> OrderOfDates(std::span<const absl::string_view> cells,
                                     bool headed_as_time);

// Whether they are whole numbers, each 1 more than the last.
bool CountsUp(std::span<const double> values);

}  // namespace stratopt

#endif  // STRATOPT_READERS_ROW_ORDER_H_
