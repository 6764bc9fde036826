// Reads a problem for NOMAD's batch mode. docs/nomad.md lists the keywords.

#ifndef STRATOPT_TOOLS_NOMAD_PARAMETERS_H_
#define STRATOPT_TOOLS_NOMAD_PARAMETERS_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/problems/problem.h"

namespace stratopt::nomad {

struct Parameters {
  // For the shell, to which the point's file is appended.
  std::string command;
  // Without an objective. Its start is empty if neither X0 nor CACHE_FILE has
  // one, and its outputs are in the black box's order.
  Problem problem;
  // With several, they are obj1, obj2, ... and not obj.
  std::vector<std::string> objectives;
  std::optional<int64_t> budget;
  std::optional<double> max_seconds;
  std::optional<double> target;
  // The keywords that have no effect here, each once.
  std::vector<std::string> ignored;
  // On those whose absence a user would notice.
  std::vector<std::string> warnings;
  // Whether BB_REDIRECTION is off.
  bool answers_in_file = false;
};

using FileReader =
    std::function<absl::StatusOr<std::string>(const std::string& path)>;

// Files that `text` names are in `folder`. An error names the line and the
// keyword.
absl::StatusOr<Parameters> ParseParameters(absl::string_view text,
                                           const std::string& folder,
                                           const FileReader& read);

// It, and each file that it names, may have 16 MiB.
absl::StatusOr<Parameters> ReadParameters(const std::string& path,
                                          const std::string& encoding);

}  // namespace stratopt::nomad

#endif  // STRATOPT_TOOLS_NOMAD_PARAMETERS_H_
