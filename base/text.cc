#include "stratopt/base/text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>
#include <system_error>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/charconv.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "stratopt/base/status_macros.h"

namespace stratopt {
namespace {

// Two letters that are swapped count as one slip.
size_t EditDistance(absl::string_view a, absl::string_view b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), size_t{0});
  std::vector<size_t> last = row;
  for (size_t i = 0; i < a.size(); ++i) {
    const std::vector<size_t> before_last = std::exchange(last, row);
    row[0] = i + 1;
    for (size_t j = 0; j < b.size(); ++j) {
      size_t change = last[j] + (a[i] == b[j] ? 0 : 1);
      if (i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j]) {
        change = std::min(change, before_last[j - 1] + 1);
      }
      row[j + 1] = std::min({change, row[j] + 1, last[j + 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::optional<double> ReadNumber(absl::string_view text) {
  text = absl::StripAsciiWhitespace(text);
  if (absl::ConsumePrefix(&text, "+") && absl::StartsWith(text, "-")) {
    return std::nullopt;
  }
  if (text.empty()) return std::nullopt;
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = absl::from_chars(text.data(), end, value);
  if (error == std::errc::invalid_argument) return std::nullopt;
  if (stop != end) {
    if (*stop != 'D' && *stop != 'd') return std::nullopt;
    std::string with_e(text);
    with_e[static_cast<size_t>(stop - text.data())] = 'e';
    if (with_e.find_first_of("Dd") != std::string::npos) return std::nullopt;
    return ReadNumber(with_e);
  }
  // Abseil reports an overflow as the largest double.
  const bool overflowed =
      error == std::errc::result_out_of_range && (value > 1 || value < -1);
  return overflowed ? value * 2 : value;
}

absl::StatusOr<double> ParseNumber(absl::string_view text) {
  if (const std::optional<double> value = ReadNumber(text)) return *value;
  return Invalid(Quote(text), " is not a number");
}

std::vector<absl::string_view> SplitList(absl::string_view text) {
  text = absl::StripAsciiWhitespace(text);
  if (absl::StartsWith(text, "[") && absl::EndsWith(text, "]")) {
    text = text.substr(1, text.size() - 2);
  }
  return absl::StrSplit(text, ',');
}

absl::StatusOr<std::vector<double>> ParseNumbers(absl::string_view text) {
  std::vector<double> values;
  for (const absl::string_view item : SplitList(text)) {
    const absl::StatusOr<double> value = ParseNumber(item);
    if (!value.ok()) {
      return In(absl::StrCat("value ", values.size() + 1), value.status());
    }
    values.push_back(*value);
  }
  return values;
}

std::string FormatNumber(double value) {
  std::array<char, 32> text{};
  char* const begin = text.data();
  return {begin, std::to_chars(begin, begin + text.size(), value).ptr};
}

std::string FormatNumbers(std::span<const double> values,
                          absl::string_view separator) {
  return absl::StrJoin(values, separator, [](std::string* out, double value) {
    out->append(FormatNumber(value));
  });
}

std::string FormatPoint(std::span<const double> values,
                        absl::string_view separator) {
  return absl::StrJoin(values, separator, [](std::string* out, double value) {
    const bool whole = std::abs(value) <= 0x1p53 && value == std::trunc(value);
    out->append(whole ? absl::StrCat(static_cast<int64_t>(value))
                      : FormatNumber(value));
  });
}

bool HasManyDigits(double value, int digits) {
  return ReadNumber(absl::StrFormat("%.*g", digits - 1, value)) != value;
}

std::string Quote(absl::string_view text, size_t limit) {
  std::string quoted = "\"";
  for (const char character : text.substr(0, limit)) {
    if (absl::ascii_iscntrl(static_cast<unsigned char>(character))) {
      quoted += absl::CHexEscape(absl::string_view(&character, 1));
    } else {
      quoted += character;
    }
  }
  return quoted + (text.size() > limit ? "\"..." : "\"");
}

std::string ShellWord(absl::string_view text) {
  const bool plain = std::ranges::all_of(text, [](char letter) {
    return absl::ascii_isalnum(static_cast<unsigned char>(letter)) ||
           absl::StrContains("-_=,./", letter);
  });
  if (plain && !text.empty()) return std::string(text);
  return absl::StrCat("'", absl::StrReplaceAll(text, {{"'", "'\\''"}}), "'");
}

std::string NearestName(absl::string_view name,
                        std::span<const std::string> known) {
  std::string nearest;
  size_t least = std::min<size_t>(3, (name.size() + 1) / 2);
  for (const std::string& candidate : known) {
    const size_t distance = EditDistance(name.substr(0, 100), candidate);
    if (distance < least) {
      least = distance;
      nearest = candidate;
    }
  }
  return nearest;
}

absl::Status UnknownName(absl::string_view kind, absl::string_view name,
                         std::span<const std::string> known) {
  constexpr size_t kMostListed = 100;
  const std::string nearest = NearestName(name, known);
  return Invalid(
      "unknown ", kind, " ", Quote(name),
      nearest.empty() ? "" : absl::StrCat(" (did you mean ", nearest, "?)"),
      known.empty() ? "; there are none" : "; choose from ",
      absl::StrJoin(known.first(std::min(kMostListed, known.size())), ", "),
      known.size() > kMostListed ? ", ..." : "");
}

}  // namespace stratopt
