#ifndef STRATOPT_TOOLS_CLI_SEARCH_COMMAND_H_
#define STRATOPT_TOOLS_CLI_SEARCH_COMMAND_H_

#include <chrono>
#include <set>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "stratopt/tools/cli/command.h"
#include "stratopt/tools/cli/problem_flags.h"
#include "stratopt/tools/cli/run_outputs.h"
#include "stratopt/tools/cli/shared_flags.h"

namespace stratopt {

// What the commands that spend a budget share.
class SearchCommand : public Command {
 protected:
  explicit SearchCommand(RunKind kind) : kind_(kind) {}

  // Adds the flags of the problem, of the run and of what it writes.
  void AddFlags();

  // Reads any NOMAD file, and sets the deadline of the simulator's calls.
  absl::Status Begin(std::set<std::string>& given);
  // The last thing before the first call: checks the files to write, reads any
  // warm
  // start, and completes the options.
  absl::Status Prepare(const std::set<std::string>& given,
                       const TestProblem& test);
  absl::Status Present(const Result& result,
                       absl::FunctionRef<std::string(Format)> text,
                       absl::FunctionRef<std::string()> html);

  ProblemFlags problem_;
  RunFlags run_;
  RunOutputs outputs_;

 private:
  RunKind kind_;
  std::chrono::steady_clock::time_point started_ =
      std::chrono::steady_clock::now();
};

}  // namespace stratopt

#endif  // STRATOPT_TOOLS_CLI_SEARCH_COMMAND_H_
