#include "stratopt/problems/simulator/reply.h"

#include <cmath>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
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

}  // namespace stratopt
