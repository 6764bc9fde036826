#ifndef STRATOPT_TOOLS_CLI_COMMAND_H_
#define STRATOPT_TOOLS_CLI_COMMAND_H_

#include <set>
#include <string>

#include "absl/status/status.h"
#include "stratopt/base/option_table.h"
#include "stratopt/tools/cli/cluster.h"

namespace stratopt {

// One verb of the command line. Its flags point into it.
class Command {
 public:
  virtual ~Command() = default;

  // What it does, with examples. The flags are listed after this.
  virtual std::string Help() const = 0;

  // `given` names the flags that the user set, and `cluster` is null for a
  // process on its own. kInvalidArgument is bad usage.
  virtual absl::Status Run(std::set<std::string> given, Cluster* cluster) = 0;

  // The flag that a first word without dashes stands for, if there is one.
  virtual std::string OperandFlag() const { return ""; }

  OptionTable& flags() { return flags_; }

 private:
  OptionTable flags_;
};

}  // namespace stratopt

#endif  // STRATOPT_TOOLS_CLI_COMMAND_H_
