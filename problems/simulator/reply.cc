#include "stratopt/problems/simulator/reply.h"

#include <cmath>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"

namespace stratopt {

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
  return Invalid("answered ", Quote(line),
                 ", which is not one number. Send anything else to stderr");
}

absl::StatusOr<double> ParseLastLine(absl::string_view output) {
  const std::string text = PlainText(output);
  if (text.empty()) return Invalid("printed nothing");
  const std::string line = text.substr(text.find_last_of("\r\n") + 1);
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
