#ifndef STRATOPT_TOOLS_CLI_COMMANDS_H_
#define STRATOPT_TOOLS_CLI_COMMANDS_H_

#include <memory>

#include "stratopt/tools/cli/command.h"

namespace stratopt {

std::unique_ptr<Command> MakeSolveCommand();
std::unique_ptr<Command> MakeCalibrateCommand();
std::unique_ptr<Command> MakeSelectCommand();
std::unique_ptr<Command> MakeFrontierCommand();
std::unique_ptr<Command> MakeEvaluateCommand();
std::unique_ptr<Command> MakeCompareCommand();
std::unique_ptr<Command> MakeListCommand();
std::unique_ptr<Command> MakeCheckCommand();
std::unique_ptr<Command> MakeExportCommand();

}  // namespace stratopt

#endif  // STRATOPT_TOOLS_CLI_COMMANDS_H_
