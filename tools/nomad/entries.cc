#include "stratopt/tools/nomad/entries.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"

namespace stratopt::nomad {
namespace {

absl::StatusOr<std::vector<std::string>> SplitWords(absl::string_view line) {
  std::vector<std::string> words;
  while (true) {
    line = absl::StripLeadingAsciiWhitespace(line);
    if (line.empty() || line[0] == '#') return words;
    size_t end = 1;
    if (line[0] == '"' || line[0] == '\'') {
      end = line.find(line[0], 1);
      if (end == absl::string_view::npos) {
        return Invalid("a quote is not closed");
      }
      words.emplace_back(line.substr(1, end++ - 1));
    } else if (absl::StrContains("([", line[0]) ||
               absl::StrContains(")]", line[0])) {
      words.emplace_back(absl::StrContains("([", line[0]) ? "(" : ")");
    } else {
      if (line[0] != '*') {
        end = std::min(line.size(), line.find_first_of(" \t\v\f\r#()[]"));
      }
      words.emplace_back(line.substr(0, end));
    }
    line.remove_prefix(end);
  }
}

}  // namespace

std::string Entry::Place() const {
  return absl::StrCat("line ", line, ": ", keyword);
}

absl::StatusOr<std::vector<Entry>> SplitEntries(absl::string_view text) {
  // A word processor or a web page may have had a hand in it.
  const std::string plain = absl::StrReplaceAll(text, {{"\u00A0", " "},
                                                       {"\u2212", "-"},
                                                       {"\u201C", "\""},
                                                       {"\u201D", "\""},
                                                       {"\u2018", "'"},
                                                       {"\u2019", "'"}});
  std::vector<Entry> entries;
  int number = 0;
  for (const absl::string_view line : absl::StrSplit(plain, '\n')) {
    absl::StatusOr<std::vector<std::string>> words = SplitWords(line);
    STRATOPT_RETURN_IF_ERROR(
        In(absl::StrCat("line ", ++number), words.status()));
    if (words->empty()) continue;
    const std::string keyword = absl::AsciiStrToUpper(words->front());
    if (keyword.empty() ||
        !absl::ascii_isalpha(static_cast<unsigned char>(keyword[0])) ||
        keyword.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_") !=
            std::string::npos) {
      return Invalid("line ", number, ": ", Quote(words->front()),
                     " is not a keyword");
    }
    entries.push_back({number, keyword, {words->begin() + 1, words->end()}});
  }
  return entries;
}

absl::StatusOr<IndexRange> ParseRange(absl::string_view word,
                                      size_t dimension) {
  if (word == "*") return IndexRange{0, dimension};
  const std::vector<absl::string_view> ends =
      absl::StrSplit(word, absl::MaxSplits('-', 1));
  size_t first = 0;
  size_t last = 0;
  if (!absl::SimpleAtoi(ends.front(), &first) ||
      !absl::SimpleAtoi(ends.back(), &last) || first > last ||
      last >= dimension) {
    return Invalid(Quote(word),
                   " is not *, an index or a range of indices from 0 to ",
                   dimension - 1);
  }
  return IndexRange{first, last + 1};
}

absl::Status AssignCells(const std::vector<std::string>& words,
                         std::vector<std::string>& cells) {
  if (!words.empty() && words.front() == "(") {
    if (words.size() < 2 || words.back() != ")") {
      return Invalid("its bracket is not closed at the end of the line");
    }
    if (words.size() != cells.size() + 2) {
      return Invalid("it has ", words.size() - 2, " values, but DIMENSION is ",
                     cells.size());
    }
    cells.assign(words.begin() + 1, words.end() - 1);
    return absl::OkStatus();
  }
  if (words.empty() || words.size() > 2) {
    return Invalid(
        "give a value for each variable in brackets, or indices and one value");
  }
  STRATOPT_ASSIGN_OR_RETURN(
      const IndexRange range,
      ParseRange(words.size() == 1 ? "*" : words[0], cells.size()));
  std::fill_n(&cells[range.first], range.end - range.first, words.back());
  return absl::OkStatus();
}

}  // namespace stratopt::nomad
