#include "stratopt/readers/row_order.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "stratopt/base/text.h"

namespace stratopt {
namespace {

constexpr std::array<absl::string_view, 12> kMonths = {
    "january", "february", "march",     "april",   "may",      "june",
    "july",    "august",   "september", "october", "november", "december"};
// Those that may stand in a date, and do not change the order.
constexpr absl::string_view kIdleWords =
    " t z utc gmt q w st nd rd th mon tue wed thu fri sat sun monday tuesday "
    "wednesday thursday friday saturday sunday ";

struct Stamp {
  // As they are written, with a month's name as its number.
  std::vector<double> date;
  std::optional<size_t> month_place;
  std::optional<double> hours;
  bool has_other_words = false;
};

void TakeWord(const std::string& word, Stamp& stamp) {
  const auto month = std::ranges::find_if(kMonths, [&](absl::string_view name) {
    return word.size() >= 3 && absl::StartsWith(name, word);
  });
  if (month != kMonths.end()) {
    stamp.month_place = stamp.date.size();
    stamp.date.push_back(static_cast<double>(month - kMonths.begin() + 1));
  } else if (stamp.hours && (word == "am" || word == "pm")) {
    stamp.hours = std::fmod(*stamp.hours, 12) + (word == "pm" ? 12 : 0);
  } else if (!absl::StrContains(kIdleWords, " " + word + " ")) {
    stamp.has_other_words = true;
  }
}

Stamp ReadStamp(absl::string_view text) {
  Stamp stamp;
  // In hours, of the next number of a time of day.
  double unit = 0;
  while (!text.empty()) {
    const auto is_part = absl::ascii_isdigit(text[0]) ? absl::ascii_isdigit
                                                      : absl::ascii_isalpha;
    const size_t length =
        std::ranges::find_if_not(text, is_part) - text.begin();
    const std::string part = absl::AsciiStrToLower(text.substr(0, length));
    text.remove_prefix(std::max<size_t>(length, 1));
    if (part.empty()) continue;
    if (!absl::ascii_isdigit(part[0])) {
      TakeWord(part, stamp);
      continue;
    }
    const double number = ReadNumber(part).value_or(0);
    const bool goes_on = absl::StartsWith(text, ":");
    if (!stamp.hours && !goes_on) {
      stamp.date.push_back(number);
      continue;
    }
    if (!stamp.hours) unit = 1;
    stamp.hours = stamp.hours.value_or(0) + number * unit;
    unit = goes_on ? unit / 60 : 0;
  }
  return stamp;
}

// A number that grows with time, if `places` has those of the date's parts
// from the largest to the smallest. NaN if they cannot be that.
double Instant(const Stamp& stamp, const std::vector<size_t>& places) {
  if (stamp.date.size() != places.size()) return NAN;
  if (places.size() == 3 &&
      (stamp.date[places[1]] > 12 || stamp.date[places[2]] > 31 ||
       stamp.month_place.value_or(places[1]) != places[1])) {
    return NAN;
  }
  constexpr double kMostInAYear = 400;
  double days = 0;
  for (const size_t place : places) {
    if (place != places[0] && stamp.date[place] >= kMostInAYear) return NAN;
    days = days * kMostInAYear + stamp.date[place];
  }
  return days + stamp.hours.value_or(0) / 24;
}

RowOrder Order(std::span<const double> values, bool may_wrap) {
  const auto [least, greatest] = std::ranges::minmax(values);
  size_t rises = 0;
  size_t falls = 0;
  size_t first_fall = 0;
  size_t stray = 0;
  for (size_t i = 1; i < values.size(); ++i) {
    rises += values[i] > values[i - 1] ? 1 : 0;
    if (!(values[i] < values[i - 1])) continue;
    if (falls++ == 0) first_fall = i;
    const bool again =
        values[i] == values[0] ||
        (may_wrap && values[i] == least && values[i - 1] >= 0.9 * greatest);
    if (!again && stray == 0) stray = i;
  }
  if (falls == 0) return {rises > 0 ? RowOrder::kRising : RowOrder::kRepeating};
  if (rises == 0) return {RowOrder::kFalling, first_fall};
  if (stray == 0 && falls <= rises) return {RowOrder::kRepeating};
  return {RowOrder::kMixed, stray > 0 ? stray : first_fall};
}

}  // namespace

RowOrder OrderOfNumbers(std::span<const double> values) {
  return Order(values, /*may_wrap=*/true);
}

std::optional<RowOrder> OrderOfDates(std::span<const absl::string_view> cells,
                                     bool headed_as_time) {
  std::vector<Stamp> stamps(cells.size());
  std::ranges::transform(cells, stamps.begin(), ReadStamp);
  for (const Stamp& stamp : stamps) {
    const bool plain =
        stamp.date.size() > 1 || stamp.month_place || stamp.hours;
    if (headed_as_time ? !plain && stamp.date.empty()
                       : !plain || stamp.has_other_words) {
      return std::nullopt;
    }
  }
  std::optional<RowOrder> best;
  for (const std::vector<size_t>& places : std::vector<std::vector<size_t>>{
           {}, {0}, {0, 1}, {1, 0}, {0, 1, 2}, {2, 1, 0}, {2, 0, 1}}) {
    std::vector<double> instants(stamps.size());
    std::ranges::transform(stamps, instants.begin(), [&](const Stamp& stamp) {
      return Instant(stamp, places);
    });
    if (std::ranges::any_of(instants, [](double x) { return std::isnan(x); })) {
      continue;
    }
    const RowOrder order = Order(instants, /*may_wrap=*/places.size() < 2);
    if (!best || order.kind < best->kind) best = order;
  }
  return best;
}

bool CountsUp(std::span<const double> values) {
  for (size_t i = 0; i < values.size(); ++i) {
    if (values[i] != std::trunc(values[0]) + static_cast<double>(i)) {
      return false;
    }
  }
  return true;
}

}  // namespace stratopt
