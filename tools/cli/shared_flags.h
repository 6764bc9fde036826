#ifndef STRATOPT_TOOLS_CLI_SHARED_FLAGS_H_
#define STRATOPT_TOOLS_CLI_SHARED_FLAGS_H_

#include <string>

#include "stratopt/base/option_table.h"
#include "stratopt/reports/result_text.h"
#include "stratopt/solvers/settings/run_options.h"

namespace stratopt {

void AddFormatFlag(Format* format, OptionTable& flags);

// The flags of every command that calls an objective.
struct RunFlags : RunRequest {
  RunFlags();

  void AddTo(OptionTable& flags, RunKind kind);

  std::string settings;
  Format format = Format::kText;
};

}  // namespace stratopt

#endif  // STRATOPT_TOOLS_CLI_SHARED_FLAGS_H_
