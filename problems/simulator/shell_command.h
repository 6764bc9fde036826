// What can be told from the text of a shell command.

#ifndef STRATOPT_PROBLEMS_SIMULATOR_SHELL_COMMAND_H_
#define STRATOPT_PROBLEMS_SIMULATOR_SHELL_COMMAND_H_

#include <optional>
#include <string>

#include "absl/strings/string_view.h"

namespace stratopt {

// The command with "$1" for each {} that is bare or opens a quoted word, if it
// has one. Any other {} belongs to a script in quotes, or to find or xargs.
std::optional<std::string> FillPlaceholders(absl::string_view command);

// The name of the last program in a pipeline or a list, which is the one that
// an appended word goes to. It is empty for a simple command.
std::string LastOfSeveral(absl::string_view command);

// Whether that program reads from a pipe.
bool EndsInPipe(absl::string_view command);

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SIMULATOR_SHELL_COMMAND_H_
