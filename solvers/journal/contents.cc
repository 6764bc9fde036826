#include "stratopt/solvers/journal/contents.h"

#include <algorithm>
#include <functional>
#include <string_view>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"

namespace stratopt::journal {
namespace {

// Well above the longest that the limits on variables and inputs allow.
constexpr size_t kMostLineBytes = size_t{16} << 20;

uint64_t Digest(absl::string_view request) {
  return std::hash<std::string_view>()({request.data(), request.size()});
}

// Like getline, but a line that is too long is cut short. Returns whether it
// ended in a newline.
bool ReadLine(std::streambuf& file, std::string& line,
              size_t limit = kMostLineBytes) {
  line.clear();
  for (int byte = 0;
       line.size() < limit &&
       (byte = file.sbumpc()) != std::streambuf::traits_type::eof();) {
    if (byte == '\n') return true;
    line += static_cast<char>(byte);
  }
  return false;
}

// Takes each setting that the file has out of `lacking`.
absl::Status ReadHeader(std::streambuf& file, const Settings& settings,
                        std::set<std::string>& lacking) {
  std::string line;
  ReadLine(file, line, /*limit=*/100);
  absl::string_view version = absl::StripTrailingAsciiWhitespace(line);
  absl::ConsumePrefix(&version, "\xEF\xBB\xBF");
  if (!absl::ConsumePrefix(&version, kMagic)) {
    return Invalid("it is not a stratopt journal");
  }
  if (version != "1" && version != "2") {
    return Invalid("it has format version ", Quote(version),
                   ", and this release reads versions 1 and 2");
  }
  if (version != Version(settings)) {
    return Invalid("it is from another run: that one had ",
                   version == "1" ? "no " : "",
                   "further outputs, constraints, integers or log scales");
  }
  for (int number = 2; ReadLine(file, line); ++number) {
    if (IsBegin(line)) return absl::OkStatus();
    const auto stored = ParseSetting(line);
    if (!stored) return Invalid("line ", number, " of its header is damaged");
    lacking.erase(stored->first);
    // Settings that only one release knows cannot be compared.
    for (const auto& [name, value] : settings) {
      if (name == stored->first && value != stored->second) {
        return Invalid("it is from another run: its ", name, " is ",
                       Quote(stored->second), ", not ", Quote(value));
      }
    }
  }
  return Invalid(
      "it holds no calls, only part of another run's header; delete it");
}

}  // namespace

absl::StatusOr<Contents> Contents::Read(std::istream& file,
                                        const Settings& settings) {
  Contents contents;
  std::streambuf& bytes = *file.rdbuf();
  const std::string header = FormatHeader(settings);
  std::string line(header.size(), '\0');
  line.resize(bytes.sgetn(line.data(), std::ssize(line)));
  if (line.size() < header.size() && absl::StartsWith(header, line)) {
    contents.repair_ = header.substr(line.size());
    return contents;
  }
  bytes.pubseekpos(0);
  for (const auto& setting : settings) contents.lacking_.insert(setting.first);
  STRATOPT_RETURN_IF_ERROR(ReadHeader(bytes, settings, contents.lacking_));
  while (bytes.sgetc() != std::streambuf::traits_type::eof()) {
    contents.repair_.assign(ReadLine(bytes, line) ? 0 : 1, '\n');
    std::optional<CallLine> call = ParseCall(line);
    if (!call) continue;
    contents.values_.emplace_back(Digest(call->request), call->answer.value);
    if (!call->answer.failure.empty() || !call->answer.outputs.empty()) {
      contents.details_.emplace(Digest(call->request), std::move(call->answer));
    }
  }
  std::ranges::stable_sort(contents.values_, {},
                           &std::pair<uint64_t, double>::first);
  return contents;
}

std::optional<Answer> Contents::Find(absl::string_view request) const {
  const uint64_t digest = Digest(request);
  const auto found = std::ranges::lower_bound(
      values_, digest, {}, &std::pair<uint64_t, double>::first);
  if (found == values_.end() || found->first != digest) return std::nullopt;
  const auto details = details_.find(digest);
  return details == details_.end() ? Answer{found->second} : details->second;
}

}  // namespace stratopt::journal
