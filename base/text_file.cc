#include "stratopt/base/text_file.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <new>
#include <optional>
#include <system_error>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/string_view.h"
#include "stratopt/base/status_macros.h"

namespace stratopt {
namespace {

constexpr size_t kOpeningBytes = size_t{1} << 22;

// The encoding that a byte-order mark names, or null.
const char* MarkedEncoding(absl::string_view bytes) {
  using std::string_literals::operator""s;
  // The mark of UTF-32LE starts with that of UTF-16LE.
  for (const auto& [mark, encoding] : {std::pair{"\xEF\xBB\xBF"s, "UTF-8"},
                                       {"\xFF\xFE\0\0"s, "UTF-32LE"},
                                       {"\0\0\xFE\xFF"s, "UTF-32BE"},
                                       {"\xFF\xFE"s, "UTF-16LE"},
                                       {"\xFE\xFF"s, "UTF-16BE"}}) {
    if (absl::StartsWith(bytes, mark)) return encoding;
  }
  return nullptr;
}

// `cure` ends the message about bytes that are not text in this encoding.
absl::StatusOr<std::string> ToUtf8(std::string bytes, const char* encoding,
                                   const char* cure) {
  const iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1) {
    return Invalid("--encoding: there is none called \"", encoding,
                   "\"; `iconv -l` lists them");
  }
  const absl::Cleanup close = [converter] { iconv_close(converter); };
  std::string text;
  text.reserve(bytes.size());
  std::array<char, 1 << 14> buffer;
  char* from = bytes.data();
  for (size_t left = bytes.size(); left > 0;) {
    char* to = buffer.data();
    size_t room = buffer.size();
    const bool stuck =
        iconv(converter, &from, &left, &to, &room) == static_cast<size_t>(-1) &&
        errno != E2BIG;
    char* const zero = std::find(buffer.data(), to, '\0');
    text.append(buffer.data(), zero);
    if (!stuck && zero == to) continue;
    return Invalid("line ", std::ranges::count(text, '\n') + 1,
                   zero == to ? "" : " has a zero byte, and so", " is not ",
                   encoding, " text; ", cure);
  }
  return text;
}

}  // namespace

absl::StatusOr<std::string> DecodeText(
    std::string bytes, const std::optional<std::string>& encoding) {
  if (absl::StartsWith(bytes, "PK\x03\x04") ||
      absl::StartsWith(bytes, "\xD0\xCF\x11\xE0")) {
    return Invalid(
        "this is a workbook or an archive, not text; save it as CSV");
  }
  const char* const marked = MarkedEncoding(bytes);
  const char* const given =
      encoding && !encoding->empty() ? encoding->c_str() : "UTF-8";
  STRATOPT_ASSIGN_OR_RETURN(
      std::string text,
      ToUtf8(std::move(bytes), marked != nullptr ? marked : given,
             marked != nullptr || !encoding
                 ? "save the file as UTF-8"
                 : "save the file as UTF-8, or say how it was saved with "
                   "--encoding, such as cp1252, cp1251 or utf-16le"));
  // Joined files keep the marks of their parts, and DOS files may end in ^Z.
  absl::StrReplaceAll({{"\xEF\xBB\xBF", ""},
                       {"\r\r\n", "\n"},
                       {"\r\n", "\n"},
                       {"\r", "\n"},
                       {"\x1A", ""},
                       {"\xC2\xA0", " "}},
                      &text);
  return text;
}

absl::StatusOr<std::string> ReadTextFile(
    const std::string& path, size_t max_bytes,
    const std::optional<std::string>& encoding,
    const std::function<absl::Status(const std::string&)>& check_opening) {
  const auto too_large = [&] {
    return Invalid("the file is over the limit of ", max_bytes >> 20, " MiB");
  };
  std::error_code unknown_size;
  const auto size = std::filesystem::file_size(path, unknown_size);
  if (!unknown_size && size > max_bytes) return too_large();

  std::FILE* const file = std::fopen(path.c_str(), "rbe");
  if (file == nullptr) return Invalid("cannot open it: ", std::strerror(errno));
  const absl::Cleanup close = [file] { std::fclose(file); };
  std::string bytes;
  const auto read_up_to = [&](size_t most) {
    std::array<char, 1 << 16> buffer;
    for (size_t count = 1; count > 0 && bytes.size() < most;) {
      count = std::fread(buffer.data(), 1, buffer.size(), file);
      bytes.append(buffer.data(), count);
    }
    return bytes.size() >= most;
  };
  try {
    if (check_opening && read_up_to(kOpeningBytes)) {
      STRATOPT_RETURN_IF_ERROR(
          check_opening(DecodeText(bytes, encoding).value_or("")));
    }
    if (!unknown_size) bytes.reserve(size);
    if (read_up_to(max_bytes + 1)) return too_large();
    if (std::ferror(file) != 0) {
      return Invalid("cannot read it: ", std::strerror(errno));
    }
    return DecodeText(std::move(bytes), encoding);
  } catch (const std::bad_alloc&) {
    return Invalid("the file does not fit in memory");
  }
}

}  // namespace stratopt
