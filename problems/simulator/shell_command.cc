#include "stratopt/problems/simulator/shell_command.h"

#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"

namespace stratopt {
namespace {

// For each character, the quote that it is within: ' or ", a backslash, or a
// space for none.
std::string Quoting(absl::string_view command) {
  std::string quoting(command.size(), ' ');
  char open = ' ';
  for (size_t i = 0; i < command.size(); ++i) {
    const char letter = command[i];
    if (letter == '\\' && open != '\'' && i + 1 < command.size()) {
      quoting[i++] = open;
      quoting[i] = '\\';
    } else if (letter == open) {
      open = ' ';
    } else if (open == ' ' && (letter == '\'' || letter == '"')) {
      open = letter;
    } else {
      quoting[i] = open;
    }
  }
  return quoting;
}

// Where the last command of a pipeline or a list is divided from the rest.
size_t LastSeparator(absl::string_view command) {
  const std::string quoting = Quoting(command);
  for (size_t i = command.size(); i-- > 0;) {
    const bool redirection = i > 0 && command[i - 1] == '>';
    if (quoting[i] == ' ' && !redirection &&
        absl::StrContains("|;&\n", command[i]) &&
        command.find_first_not_of(" \t", i + 1) != absl::string_view::npos) {
      return i;
    }
  }
  return absl::string_view::npos;
}

}  // namespace

std::optional<std::string> FillPlaceholders(absl::string_view command) {
  for (const char* own_use : {" -I{}", " -I {}", " -I '{}'", " -exec "}) {
    if (absl::StrContains(command, own_use)) return std::nullopt;
  }
  const std::string quoting = Quoting(command);
  std::string filled;
  bool found = false;
  for (size_t i = 0; i < command.size(); ++i) {
    const char quote = quoting[i];
    const bool opens =
        i > 0 && quoting[i - 1] == ' ' && command[i - 1] == quote;
    if (command.substr(i, 2) != "{}" || quote == '\\' ||
        (quote != ' ' && !opens)) {
      filled += command[i];
      continue;
    }
    filled += quote == ' ' ? "\"${1}\"" : quote == '"' ? "${1}" : "'\"${1}\"'";
    found = true;
    ++i;
  }
  return found ? std::optional(filled) : std::nullopt;
}

std::string LastOfSeveral(absl::string_view command) {
  const size_t end = LastSeparator(command);
  if (end == absl::string_view::npos) return "";
  const std::vector<std::string> words = absl::StrSplit(
      command.substr(end + 1), absl::ByAnyChar(" \t"), absl::SkipEmpty());
  return words[0].substr(words[0].rfind('/') + 1);
}

bool EndsInPipe(absl::string_view command) {
  const size_t end = LastSeparator(command);
  if (end == absl::string_view::npos || end == 0) return false;
  // An appended word would be part of a comment.
  const size_t comment = command.find(" #", end);
  return command[end] == '|' && command[end - 1] != '|' &&
         (comment == absl::string_view::npos ||
          Quoting(command)[comment] != ' ');
}

}  // namespace stratopt
