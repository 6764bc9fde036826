#include "stratopt/tools/nomad/cache.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"

namespace stratopt::nomad {
namespace {

std::vector<double> Numbers(absl::string_view text) {
  std::vector<double> numbers;
  for (const absl::string_view word :
       absl::StrSplit(text, absl::ByAnyChar(" \t"), absl::SkipEmpty())) {
    numbers.push_back(ReadNumber(word).value_or(NAN));
  }
  return numbers;
}

}  // namespace

absl::StatusOr<std::vector<CachedCall>> ParseCache(absl::string_view text,
                                                   size_t variables,
                                                   size_t outputs) {
  std::vector<CachedCall> calls;
  int number = 0;
  for (const absl::string_view line : absl::StrSplit(text, '\n')) {
    ++number;
    // The point, the status and the outputs, and then any surrogate's.
    const std::vector<absl::string_view> parts =
        absl::StrSplit(line, absl::ByAnyChar("()"));
    if (parts.size() < 5 || !absl::StripAsciiWhitespace(parts[0]).empty()) {
      continue;
    }
    const absl::string_view status = absl::StripAsciiWhitespace(parts[2]);
    if (status != "EVAL_OK" && status != "BB_EVAL_OK") continue;
    CachedCall call = {Numbers(parts[1]), Numbers(parts[3])};
    if (call.x.size() != variables || call.outputs.size() != outputs ||
        !std::ranges::all_of(call.x,
                             [](double x) { return std::isfinite(x); })) {
      return Invalid("line ", number, " is not a point of ", variables,
                     " numbers with ", outputs, " outputs");
    }
    calls.push_back(std::move(call));
  }
  return calls;
}

}  // namespace stratopt::nomad
