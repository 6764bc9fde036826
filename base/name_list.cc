#include "stratopt/base/name_list.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"

namespace stratopt {

std::vector<std::string> SplitNames(absl::string_view text) {
  std::vector<std::string> names(text.empty() ? 0 : 1);
  bool quoted = false;
  for (const char letter : text) {
    quoted = quoted != (letter == '"');
    if (letter == ',' && !quoted) {
      names.emplace_back();
    } else {
      names.back() += letter;
    }
  }
  for (std::string& name : names) {
    absl::StripAsciiWhitespace(&name);
    if (name.size() < 2 || name.front() != '"' || name.back() != '"') continue;
    name =
        absl::StrReplaceAll(name.substr(1, name.size() - 2), {{"\"\"", "\""}});
  }
  return names;
}

std::string JoinNames(std::span<const std::string> names) {
  return absl::StrJoin(
      names, ",", [](std::string* out, const std::string& name) {
        if (name.find_first_of(",\"") == std::string::npos &&
            absl::StripAsciiWhitespace(name) == name) {
          out->append(name);
        } else {
          absl::StrAppend(out, "\"",
                          absl::StrReplaceAll(name, {{"\"", "\"\""}}), "\"");
        }
      });
}

}  // namespace stratopt
