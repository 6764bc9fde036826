#include "stratopt/problems/simulator/reply.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"

namespace stratopt {
namespace {

// A line has one kind of separator, so that decimal commas are never taken for
// one.
std::vector<absl::string_view> Words(absl::string_view line) {
  line = absl::StripAsciiWhitespace(line);
  // As Python prints a list or a tuple.
  if (line.size() > 1 && ((line.front() == '[' && line.back() == ']') ||
                          (line.front() == '(' && line.back() == ')'))) {
    line = line.substr(1, line.size() - 2);
  }
  const auto spaced = [](absl::string_view word) {
    return word.find_first_of(" \t\r\n") != absl::string_view::npos;
  };
  for (const char separator : {';', ','}) {
    std::vector<absl::string_view> words = absl::StrSplit(line, separator);
    for (absl::string_view& word : words) {
      word = absl::StripAsciiWhitespace(word);
    }
    if (words.size() > 1 && std::ranges::none_of(words, spaced)) return words;
  }
  return absl::StrSplit(line, absl::ByAnyChar(" \t\r\n"), absl::SkipEmpty());
}

}  // namespace

std::string PlainText(absl::string_view text) {
  absl::ConsumePrefix(&text, "\xEF\xBB\xBF");
  std::string plain;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\x1B') {
      plain += text[i];
    } else if (text.substr(i + 1, 1) == "[") {
      i += 2;
      while (i < text.size() && text[i] < '@') ++i;
    }
  }
  absl::StripAsciiWhitespace(&plain);
  return plain;
}

absl::StatusOr<double> ParseReply(absl::string_view line) {
  if (const std::optional<double> value = ReadNumber(line)) return *value;
  if (line == "NA") return NAN;
  if (ReadNumber(absl::StrReplaceAll(line, {{",", "."}}))) {
    return Invalid("answered ", Quote(line),
                   ", which is ambiguous: it could be a decimal comma or two "
                   "numbers. Print one number with a decimal point");
  }
  return Invalid(
      "answered ", Quote(line),
      ", which is not one number. Name several outputs with --outputs, "
      "and send anything else to stderr");
}

std::string LastLine(absl::string_view output) {
  const std::string text = PlainText(output);
  return text.substr(text.find_last_of("\r\n") + 1);
}

size_t CountNumbers(absl::string_view line) {
  const std::vector<absl::string_view> words = Words(line);
  const auto is_number = [](absl::string_view word) {
    return ParseReply(word).ok();
  };
  return std::ranges::all_of(words, is_number) ? words.size() : 0;
}

absl::StatusOr<std::vector<double>> ParseOutputs(
    absl::string_view line, size_t count, const std::vector<bool>& optional) {
  std::vector<double> values;
  for (const absl::string_view word : Words(line)) {
    const absl::StatusOr<double> value = ParseReply(word);
    const bool spare =
        values.size() < optional.size() && optional[values.size()];
    if (!value.ok() && !spare) {
      return Invalid(
          "answered ", Quote(line), ", in which ", Quote(word),
          " is not a number",
          absl::StrContains(word, ',') ? "; use decimal points" : "");
    }
    values.push_back(value.value_or(NAN));
  }
  if (values.size() == 1 && !std::isfinite(values[0])) {
    values.resize(count, values[0]);
  }
  if (values.size() == count) return values;
  return Invalid("answered ", Quote(line), ", which has ", values.size(),
                 values.size() == 1 ? " number" : " numbers", ", but ", count,
                 count == 1 ? " output is" : " outputs are",
                 " named or observed");
}

absl::StatusOr<double> ParseLastLine(absl::string_view output) {
  const std::string line = LastLine(output);
  if (line.empty()) return Invalid("printed nothing");
  for (absl::string_view word :
       absl::StrSplit(line, absl::ByAnyChar(" \t=;"), absl::SkipEmpty())) {
    absl::ConsumeSuffix(&word, ",");
    // A garbled number must not be passed over for a later one.
    const size_t digit = word.find_first_of("0123456789");
    absl::StatusOr<double> value = ParseReply(word);
    if (value.ok() || (digit != absl::string_view::npos &&
                       word.find_first_not_of("+-.") == digit)) {
      return value;
    }
  }
  return Invalid("ended with ", Quote(line), ", which has no number");
}

}  // namespace stratopt
