#include "stratopt/readers/cell.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "stratopt/base/text.h"

namespace stratopt {
namespace {

// Removes the separators from "1,234,567", unless the groups are irregular.
std::optional<std::string> Ungroup(absl::string_view whole, char separator) {
  const std::string separators = {separator, ' ', '\''};
  const std::vector<absl::string_view> groups =
      absl::StrSplit(whole, absl::ByAnyChar(separators));
  std::string digits(groups[0]);
  if (groups.size() > 1 &&
      (digits.empty() || digits.size() > 3 || digits[0] == '0')) {
    return std::nullopt;
  }
  for (size_t i = 1; i < groups.size(); ++i) {
    if (groups[i].size() != 3 ||
        !std::ranges::all_of(groups[i], absl::ascii_isdigit)) {
      return std::nullopt;
    }
    digits.append(groups[i].data(), 3);
  }
  return digits;
}

std::optional<double> ReadDecorated(absl::string_view cell, DecimalMark mark) {
  const std::string bare = absl::StrReplaceAll(cell, {{"$", ""},
                                                      {"€", ""},
                                                      {"£", ""},
                                                      {"¥", ""},
                                                      {"−", "-"},
                                                      {"–", "-"},
                                                      {"\u202F", " "},
                                                      {"\u2009", " "},
                                                      {"’", "'"}});
  absl::string_view text = absl::StripAsciiWhitespace(bare);
  // Spreadsheets protect a cell with a leading apostrophe or as ="...".
  absl::ConsumePrefix(&text, "'");
  if (absl::ConsumePrefix(&text, "=\"") && !absl::ConsumeSuffix(&text, "\"")) {
    return std::nullopt;
  }
  bool negative = absl::ConsumePrefix(&text, "(");
  if (negative && !absl::ConsumeSuffix(&text, ")")) return std::nullopt;
  negative = negative || absl::ConsumePrefix(&text, "-") ||
             absl::ConsumeSuffix(&text, "-");
  if (!negative) absl::ConsumePrefix(&text, "+");
  const bool percent = absl::ConsumeSuffix(&text, "%");
  text = absl::StripAsciiWhitespace(text);
  if (absl::StartsWith(text, "-") || absl::StartsWith(text, "+")) {
    return std::nullopt;
  }

  const size_t decimal = text.find(mark == DecimalMark::kPoint ? '.' : ',');
  std::optional<std::string> plain =
      Ungroup(text.substr(0, decimal), mark == DecimalMark::kPoint ? ',' : '.');
  if (!plain) return std::nullopt;
  if (decimal != absl::string_view::npos) {
    *plain += "." + std::string(text.substr(decimal + 1));
  }
  // Moving the exponent gives 1.1% the very bits of 0.011.
  const std::optional<double> value =
      ReadNumber(percent ? *plain + "e-2" : *plain);
  if (!value) return std::nullopt;
  return negative ? -*value : *value;
}

}  // namespace

std::optional<double> ReadCell(absl::string_view cell, DecimalMark mark) {
  std::optional<double> value;
  if (mark == DecimalMark::kPoint) value = ReadNumber(cell);
  if (!value) value = ReadDecorated(cell, mark);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

bool IsNumber(absl::string_view cell) {
  return ReadCell(cell, DecimalMark::kPoint) ||
         ReadCell(cell, DecimalMark::kComma);
}

bool IsMissing(absl::string_view cell) {
  if (absl::StartsWith(cell, "#") &&
      (absl::EndsWith(cell, "!") || absl::EndsWith(cell, "?"))) {
    return std::ranges::none_of(cell, absl::ascii_islower);
  }
  for (const char* marker :
       {"",     "na",   "n/a", "#n/a", "#nv",  "#n/d", "#n/b",    "#i/t",
        "#Н/Д", "<na>", "nan", "-nan", "null", "none", "missing", "inf",
        "-inf", "-",    "--",  ".",    "?",    "\\n",  "–",       "—"}) {
    if (absl::EqualsIgnoreCase(cell, marker)) return true;
  }
  return false;
}

bool IsQualifiedNumber(absl::string_view cell) {
  for (const char* sign : {"<=", ">=", "<", ">", "~", "≤", "≥", "≈"}) {
    if (absl::ConsumePrefix(&cell, sign)) return IsNumber(cell);
  }
  const size_t end = cell.find_first_not_of("0123456789., ", 1);
  if (end == absl::string_view::npos || !IsNumber(cell.substr(0, end))) {
    return false;
  }
  const absl::string_view rest = cell.substr(end);
  for (const char* sign : {"±", "+/-", "+-", "(", "[", "*", "†", "°", "µ"}) {
    if (absl::StartsWith(rest, sign)) return true;
  }
  for (const char* word : {"st", "nd", "rd", "th", "am", "pm"}) {
    if (rest == word) return false;
  }
  return absl::ascii_islower(rest[0]) &&
         std::ranges::none_of(rest, absl::ascii_isdigit);
}

bool IsGarbledNumber(absl::string_view cell) {
  const size_t end =
      std::min(cell.size(), cell.find_first_not_of("0123456789.,+- "));
  const absl::string_view number =
      absl::StripAsciiWhitespace(cell.substr(0, end));
  const absl::string_view rest = cell.substr(end);
  const auto count = [&](char symbol) {
    return std::ranges::count(number, symbol);
  };
  if (std::ranges::none_of(number, absl::ascii_isdigit) ||
      std::ranges::any_of(rest, absl::ascii_isdigit)) {
    return false;
  }
  // 31.12.2024, 2024-12, 1-Jan and 1st are not quantities.
  const bool is_date = (count('.') >= 2 && count(',') == 0) ||
                       number.substr(1).find('-') != absl::string_view::npos;
  return !is_date &&
         (rest.empty() || count('.') + count(',') > 0 || cell[end - 1] == ' ');
}

}  // namespace stratopt
