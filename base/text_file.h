#ifndef STRATOPT_BASE_TEXT_FILE_H_
#define STRATOPT_BASE_TEXT_FILE_H_

#include <cstddef>
#include <functional>
#include <optional>
#include <string>

#include "absl/status/statusor.h"

namespace stratopt {

// Reads a text file as UTF-8 with "\n" line ends. A byte-order mark says how it
// was saved; without one it is in `encoding`, or else UTF-8. `encoding` is the
// value of --encoding, and is unset for a file to which that does not apply.
//
// A file over `max_bytes` is refused, before it is read if its size is known.
// `check_opening` sees the first few MiB of a larger file, and may refuse it.
absl::StatusOr<std::string> ReadTextFile(
    const std::string& path, size_t max_bytes,
    const std::optional<std::string>& encoding = std::nullopt,
    const std::function<absl::Status(const std::string&)>& check_opening =
        nullptr);

// The same conversion, for bytes in memory.
absl::StatusOr<std::string> DecodeText(
    std::string bytes,
    const std::optional<std::string>& encoding = std::nullopt);

}  // namespace stratopt

#endif  // STRATOPT_BASE_TEXT_FILE_H_
