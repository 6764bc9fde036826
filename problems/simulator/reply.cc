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

// A line such as "cost = 4 EUR" or "cost 4", or a number with no label.
struct Labelled {
  absl::string_view label;
  absl::string_view number;
};

std::optional<Labelled> SplitLabel(absl::string_view line) {
  const size_t sign = line.find_first_of("=:");
  const bool has_sign = sign != absl::string_view::npos;
  const std::vector<absl::string_view> words =
      absl::StrSplit(has_sign ? line.substr(sign + 1) : line,
                     absl::ByAnyChar(" \t"), absl::SkipEmpty());
  if (words.empty() || words.size() > 2) return std::nullopt;
  const Labelled found =
      has_sign ? Labelled{line.substr(0, sign), words[0]}
               : Labelled{words.size() > 1 ? words[0] : "", words.back()};
  const auto starts_with_digit = [](absl::string_view word) {
    const size_t digit = word.find_first_of("0123456789");
    return digit != absl::string_view::npos &&
           word.find_first_not_of("+-.([") == digit;
  };
  std::vector<absl::string_view> others =
      absl::StrSplit(found.label, absl::ByAnyChar(" \t"));
  if (has_sign && words.size() > 1) others.push_back(words[1]);
  const bool alone = std::ranges::none_of(others, [&](absl::string_view word) {
    return starts_with_digit(word) || ParseReply(word).ok() ||
           word.find_first_of("=:") != absl::string_view::npos;
  });
  if (!alone ||
      !(starts_with_digit(found.number) || ParseReply(found.number).ok())) {
    return std::nullopt;
  }
  return found;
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
  constexpr char kCure[] =
      ". Print the objective alone on the last line, or name several numbers "
      "with --outputs";
  const std::string text = PlainText(output);
  const std::string line = LastLine(text);
  if (line.empty()) return Invalid("printed nothing");
  const std::optional<Labelled> answer = SplitLabel(line);
  if (!answer) {
    return Invalid("ended with ", Quote(line),
                   line.find_first_of("0123456789") == std::string::npos
                       ? ", which has no number"
                       : ", which is ambiguous",
                   kCure);
  }
  // What follows the answer, such as "seconds: 3", must not pass for it.
  const std::string above = LastLine(text.substr(0, text.size() - line.size()));
  if (const std::optional<Labelled> other = SplitLabel(above);
      other && !answer->label.empty() && other->label != answer->label) {
    return Invalid("ended with ", Quote(above), " and ", Quote(line),
                   ", either of which could be its answer", kCure);
  }
  return ParseReply(answer->number);
}

}  // namespace stratopt
