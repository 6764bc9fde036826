#ifndef STRATOPT_TOOLS_CLI_RUN_H_
#define STRATOPT_TOOLS_CLI_RUN_H_

#include <string>
#include <vector>

#include "stratopt/tools/cli/cluster.h"

namespace stratopt {

// Runs a command line, without the program's name, and returns its exit status.
int RunCommandLine(std::vector<std::string> arguments,
                   Cluster* cluster = nullptr);

}  // namespace stratopt

#endif  // STRATOPT_TOOLS_CLI_RUN_H_
