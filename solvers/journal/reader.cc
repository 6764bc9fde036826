#include "stratopt/solvers/journal/reader.h"

#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"

namespace stratopt::journal {
namespace {

// Well above the longest that the limits on variables and inputs allow.
constexpr size_t kMostLineBytes = size_t{16} << 20;
constexpr int kEnd = std::istream::traits_type::eof();

bool ReadUpTo(size_t limit, std::istream& file, std::string& line) {
  line.clear();
  for (int byte = 0;
       line.size() < limit && (byte = file.rdbuf()->sbumpc()) != kEnd;) {
    if (byte == '\n') return true;
    line += static_cast<char>(byte);
  }
  return false;
}

}  // namespace

bool StartsLikeJournal(absl::string_view text) {
  absl::ConsumePrefix(&text, "\xEF\xBB\xBF");
  return absl::StartsWith(text, kMagic);
}

std::optional<std::string> FindSetting(const Settings& settings,
                                       absl::string_view name) {
  for (const auto& setting : settings) {
    if (setting.first == name) return setting.second;
  }
  return std::nullopt;
}

absl::StatusOr<Settings> ReadHeader(std::istream& file) {
  std::string line;
  ReadUpTo(100, file, line);
  if (!StartsLikeJournal(line)) return Invalid("it is not a stratopt journal");
  const std::string version(absl::StripTrailingAsciiWhitespace(
      absl::string_view(line).substr(line.find(kMagic[0]) + kMagic.size())));
  if (absl::StrContains(version, '\r')) {
    return Invalid(
        "its lines end in carriage returns, as if an editor had saved it; "
        "change them back to line feeds");
  }
  if (version != "1" && version != "2") {
    return Invalid("it has format version ", Quote(version),
                   ", and this release reads versions 1 and 2");
  }
  Settings settings;
  for (int number = 2; ReadLine(file, line); ++number) {
    if (IsBegin(line)) {
      if (version == Version(settings)) return settings;
      return Invalid("its header does not fit its format version");
    }
    auto setting = ParseSetting(line);
    if (!setting) return Invalid("line ", number, " of its header is damaged");
    settings.push_back(*std::move(setting));
  }
  return Invalid(
      "it holds no calls, only part of another run's header; delete it");
}

bool ReadLine(std::istream& file, std::string& line) {
  return ReadUpTo(kMostLineBytes, file, line);
}

bool AtEnd(std::istream& file) { return file.rdbuf()->sgetc() == kEnd; }

}  // namespace stratopt::journal
