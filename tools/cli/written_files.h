// Keeps a command from writing over a file that a run needs.

#ifndef STRATOPT_TOOLS_CLI_WRITTEN_FILES_H_
#define STRATOPT_TOOLS_CLI_WRITTEN_FILES_H_

#include <set>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "stratopt/base/option_table.h"

namespace stratopt {

// How every report starts.
inline constexpr char kPageOpening[] = "<!DOCTYPE html>";

// An error if `flag` cannot write `path`, if another of the flags `given` names
// that file, or if a file is there that does not start with `opening` as this
// kind does. A simulator's own files cannot be known by name, so only the last
// protects them.
absl::Status CheckWritten(const std::string& flag, const std::string& path,
                          absl::string_view opening,
                          const std::set<std::string>& given,
                          const OptionTable& flags);

}  // namespace stratopt

#endif  // STRATOPT_TOOLS_CLI_WRITTEN_FILES_H_
