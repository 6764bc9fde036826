#include "stratopt/tools/cli/run.h"

#include <algorithm>
#include <iostream>
#include <memory>
#include <span>
#include <system_error>

#include "absl/status/status.h"
#include "stratopt/base/command_line.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/base/version.h"
#include "stratopt/tools/cli/commands.h"
#include "stratopt/tools/cli/console.h"
#include "stratopt/tools/cli/remote.h"

namespace stratopt {
namespace {

constexpr char kOverview[] =
    R"(stratopt optimises a noisy simulation, without derivatives.

  stratopt solve     --problem=san
  stratopt solve     --simulator='python3 sim.py' --x0=1,2 --budget=5000
  stratopt calibrate --simulator=./model --x0=1,2 --observed=data.csv --budget=300
  stratopt select    --simulator=./depot --candidates=policies.csv --budget=600
  stratopt frontier  --simulator=./depot --x0=50 --outputs=cost,wait \
                     --objectives=cost,wait --budget=800
  stratopt evaluate  --problem=newsvendor --x=0.19 --replications=100000
  stratopt compare   --problems=san,watson --solvers=auto,gdds --out=results
  stratopt check     --simulator='python3 sim.py' --x0=1,2
  stratopt export    run.journal > calls.csv
  stratopt list
  stratopt --version

A simulator is any program that reads lines of the form "seed x1 ... xd" and
answers each with one number on a line. `stratopt solve --help` shows a whole
one, and each command's --help lists its flags.

Exit status: 0 with a result, 1 if the simulator gave none or went down, 2 for
bad usage or input, 130 after Ctrl-C.
)";

absl::StatusOr<std::unique_ptr<Command>> MakeCommand(const std::string& name) {
  if (name == "solve") return MakeSolveCommand();
  if (name == "calibrate") return MakeCalibrateCommand();
  if (name == "select") return MakeSelectCommand();
  if (name == "frontier") return MakeFrontierCommand();
  if (name == "evaluate") return MakeEvaluateCommand();
  if (name == "compare") return MakeCompareCommand();
  if (name == "list") return MakeListCommand();
  if (name == "check") return MakeCheckCommand();
  if (name == "export") return MakeExportCommand();
  return UnknownName("command", name,
                     {{"solve", "calibrate", "select", "frontier", "evaluate",
                       "compare", "check", "export", "list"}});
}

absl::Status Dispatch(std::vector<std::string> arguments, Cluster* cluster) {
  if (std::ranges::count(arguments, "--version") > 0) {
    std::cout << "stratopt " << kRelease << "\n";
    return absl::OkStatus();
  }
  bool wants_help =
      std::erase(arguments, "--help") + std::erase(arguments, "-h") > 0;
  if (!arguments.empty() && arguments[0] == "help") {
    arguments.erase(arguments.begin());
    wants_help = true;
  }
  if (arguments.empty()) {
    (wants_help ? std::cout : std::cerr) << kOverview;
    return wants_help ? absl::OkStatus() : Invalid("no command was given");
  }
  STRATOPT_ASSIGN_OR_RETURN(const std::unique_ptr<Command> command,
                            MakeCommand(arguments[0]));
  if (wants_help) {
    std::cout << command->Help() << "\nFlags, with their defaults:\n"
              << FormatOptions(command->flags(), "  --")
              << "  --flagfile                a file of further flags, one to "
                 "a line\n";
    return absl::OkStatus();
  }
  for (size_t i = 1; i < arguments.size() && !command->OperandFlag().empty();
       ++i) {
    const std::string& before = arguments[i - 1];
    const bool is_value =
        before.starts_with("--") && before.find('=') == std::string::npos;
    if (arguments[i].starts_with("-") || is_value) continue;
    arguments[i] =
        absl::StrCat("--", command->OperandFlag(), "=", arguments[i]);
    break;
  }
  STRATOPT_ASSIGN_OR_RETURN(
      const std::set<std::string> given,
      ParseFlags(std::span(arguments).subspan(1), command->flags()));
  CatchInterrupts();
  absl::Status status;
  try {
    status = command->Run(given, cluster);
  } catch (const std::system_error& error) {
    status = absl::UnavailableError(absl::StrCat(
        "the system refused: ", error.what(), "; try fewer --workers"));
  }
  STRATOPT_RETURN_IF_ERROR(AbortReason());
  STRATOPT_RETURN_IF_ERROR(status);
  return std::cout.flush() ? absl::OkStatus()
                           : absl::DataLossError("cannot write to stdout");
}

}  // namespace

int RunCommandLine(std::vector<std::string> arguments, Cluster* cluster) {
  EnterCallersFolder();
  if (cluster != nullptr && !cluster->is_leader()) {
    // The leader does the talking, and gives the exit status.
    Silence();
    std::cout.rdbuf(nullptr);
    std::cerr.rdbuf(nullptr);
    ServeError(*cluster, Dispatch(std::move(arguments), cluster));
    return 0;
  }
  const absl::Status status = Dispatch(std::move(arguments), cluster);
  if (!status.ok()) Note(status.message());
  if (InterruptSignal() != 0) return 128 + InterruptSignal();
  if (status.ok()) return 0;
  return absl::IsInvalidArgument(status) ? 2 : 1;
}

}  // namespace stratopt
