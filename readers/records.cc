#include "stratopt/readers/records.h"

#include <algorithm>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "stratopt/readers/cell.h"

namespace stratopt {

namespace {

// A spreadsheet's "#N/A" or "#####", or an order's "#1001", is a cell.
bool IsComment(absl::string_view text, char delimiter) {
  if (!absl::StartsWith(text, "#")) return false;
  const absl::string_view line = text.substr(0, text.find('\n'));
  const absl::string_view word = line.substr(0, line.find_first_of(",;|\t "));
  if (IsMissing(word)) return false;
  if (word.size() == 1) return true;
  const std::string delimiters =
      delimiter == ' ' ? " \t" : std::string{delimiter};
  const std::vector<absl::string_view> cells =
      absl::StrSplit(line, absl::ByAnyChar(delimiters), absl::SkipWhitespace());
  // A decimal mark, a sign or a small letter shows a row that was turned off,
  // or a remark.
  const bool code = std::ranges::none_of(word, [](unsigned char letter) {
    return absl::ascii_islower(letter) ||
           absl::StrContains(".+-", static_cast<char>(letter));
  });
  if (!code || cells.empty() || absl::StripAsciiWhitespace(cells[0]) != word) {
    return true;
  }
  if (cells.size() == 1) {
    // A long run of them is a rule across the page.
    const bool too_wide =
        word.find_first_not_of('#') == absl::string_view::npos &&
        word.size() > 2 && word.size() < 20;
    return delimiter != '\n' || !(too_wide || IsNumber(word.substr(1)));
  }
  const auto is_value = [&](absl::string_view cell) {
    return cell == word || IsNumber(cell);
  };
  return delimiter == ' '
             ? !std::all_of(cells.begin() + 1, cells.end(), IsNumber)
             : std::none_of(cells.begin() + 1, cells.end(), is_value);
}

constexpr absl::string_view kDelimiters = "\t;|,";
// How many lines a guess at the delimiter reads.
constexpr int kLines = 200;

bool SplitsOffNumbers(absl::string_view text, char delimiter,
                      bool comma_is_decimal) {
  RecordReader reader(text, delimiter);
  int with_digits = 0;
  int split = 0;
  int quoted = 0;
  for (Record record; with_digits < kLines && reader.Next(record);) {
    // Lines of words may be titles, which say nothing of the table.
    const auto has_digit = [](absl::string_view field) {
      return field.find_first_of("0123456789") != absl::string_view::npos;
    };
    if (record.is_comment || std::ranges::none_of(record.fields, has_digit)) {
      continue;
    }
    ++with_digits;
    if (record.fields.size() > 1 &&
        std::ranges::any_of(record.fields, IsNumber)) {
      ++split;
    }
    if (std::ranges::any_of(record.fields, [](absl::string_view field) {
          return absl::StrContains(field, ',');
        })) {
      ++quoted;
    }
  }
  // With decimal commas, a comma can separate only fields that are quoted.
  if (delimiter == ',' && comma_is_decimal && quoted == 0) return false;
  return split > 0 && 3 * split >= with_digits;
}

bool SplitsEveryLine(absl::string_view text, char delimiter) {
  RecordReader reader(text, delimiter);
  int split = 0;
  for (Record record; split < kLines && reader.Next(record);) {
    // A title may stand above them.
    if (record.is_comment || (split == 0 && record.fields.size() < 2)) continue;
    if (record.fields.size() < 2) return false;
    ++split;
  }
  return split > 1;
}

}  // namespace

size_t Record::filled_width() const {
  size_t width = fields.size();
  while (width > 0 && fields[width - 1].empty()) --width;
  return width;
}

bool RecordReader::Next(Record& record) {
  while (position_ < text_.size()) {
    record.line = line_;
    record.fields.clear();
    record.has_open_quote = false;
    SkipPadding();
    // A table that was copied from Markdown may have kept its fence.
    if (absl::StartsWith(text_.substr(position_), "```")) {
      position_ = std::min(text_.find('\n', position_), text_.size());
    }
    record.is_comment = IsComment(text_.substr(position_), delimiter_);
    if (record.is_comment) ++position_;
    record.starts_with_quote = absl::StartsWith(text_.substr(position_), "\"");
    do {
      const absl::string_view field = NextField(record);
      if (record.fields.size() <= kMaxColumns) record.fields.push_back(field);
    } while (position_ < text_.size() && text_[position_++] != '\n');
    ++line_;
    if (record.filled_width() > 0 || record.has_open_quote ||
        (record.starts_with_quote && delimiter_ == '\n')) {
      return true;
    }
  }
  return false;
}

void RecordReader::SkipPadding() {
  while (position_ < text_.size() &&
         (text_[position_] == ' ' ||
          (text_[position_] == '\t' && delimiter_ != '\t'))) {
    ++position_;
  }
}

absl::string_view RecordReader::NextField(Record& record) {
  SkipPadding();
  const size_t start = position_;
  if (position_ < text_.size() && text_[position_] == '"' &&
      !record.is_comment) {
    // A doubled quote closes and at once reopens.
    while (position_ < text_.size() && text_[position_] == '"') {
      position_ = text_.find('"', position_ + 1);
      record.has_open_quote = position_ == absl::string_view::npos;
      position_ = record.has_open_quote ? text_.size() : position_ + 1;
    }
    line_ += std::count(&text_[start], text_.data() + position_, '\n');
  }
  const char other_delimiter = delimiter_ == ' ' ? '\t' : delimiter_;
  while (position_ < text_.size() && text_[position_] != '\n' &&
         text_[position_] != delimiter_ &&
         text_[position_] != other_delimiter) {
    ++position_;
  }
  absl::string_view field =
      absl::StripAsciiWhitespace(text_.substr(start, position_ - start));
  if (field.size() >= 2 && field.front() == '"' && field.back() == '"') {
    field = absl::StripAsciiWhitespace(field.substr(1, field.size() - 2));
  }
  return field;
}

std::string FieldText(absl::string_view field) {
  if (field.find_first_of("=+-@") == 1 && field[0] == '\'') {
    field.remove_prefix(1);
  }
  return absl::StrReplaceAll(field, {{"\"\"", "\""}});
}

char TakeDelimiter(absl::string_view& text, bool comma_is_decimal) {
  if (!absl::StartsWithIgnoreCase(text, "sep=") || text.size() <= 5 ||
      text[5] != '\n') {
    return GuessDelimiter(text, comma_is_decimal);
  }
  const char delimiter = text[4];
  text.remove_prefix(5);
  return delimiter;
}

char GuessDelimiter(absl::string_view text, bool comma_is_decimal) {
  text = text.substr(0, size_t{1} << 22);
  for (const char delimiter : kDelimiters) {
    if (SplitsOffNumbers(text, delimiter, comma_is_decimal)) return delimiter;
  }
  // A table of words alone has no number to go by.
  for (const char delimiter : kDelimiters) {
    if (delimiter == ',' && comma_is_decimal) continue;
    if (SplitsEveryLine(text, delimiter)) return delimiter;
  }
  return SplitsOffNumbers(text, ' ', comma_is_decimal) ? ' ' : '\n';
}

}  // namespace stratopt
