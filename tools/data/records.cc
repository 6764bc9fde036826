#include "stratopt/tools/data/records.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "stratopt/tools/data/cell.h"

namespace stratopt {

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
    // A spreadsheet's "#N/A" or "#DIV/0!" is a cell, not a comment.
    const absl::string_view rest = text_.substr(position_);
    record.is_comment =
        absl::StartsWith(rest, "#") &&
        !IsMissing(rest.substr(0, rest.find_first_of(",;|\t \n")));
    if (record.is_comment) ++position_;
    do {
      const absl::string_view field = NextField(record);
      if (record.fields.size() <= kMaxColumns) record.fields.push_back(field);
    } while (position_ < text_.size() && text_[position_++] != '\n');
    ++line_;
    if (record.filled_width() > 0 || record.has_open_quote) return true;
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

char GuessDelimiter(absl::string_view text, bool comma_is_decimal) {
  constexpr int kLines = 200;
  for (const char delimiter : {'\t', ';', '|', ',', ' '}) {
    RecordReader reader(text.substr(0, size_t{1} << 22), delimiter);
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
    if (delimiter == ',' && comma_is_decimal && quoted == 0) continue;
    if (split > 0 && 3 * split >= with_digits) return delimiter;
  }
  return '\n';
}

}  // namespace stratopt
