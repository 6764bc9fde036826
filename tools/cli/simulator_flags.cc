#include "stratopt/tools/cli/simulator_flags.h"

#include <filesystem>
#include <utility>

#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/problems/simulator/objective.h"
#include "stratopt/problems/simulator/workers.h"
#include "stratopt/tools/cli/console.h"

namespace stratopt {
namespace {

SupervisorOptions& Surroundings() {
  static auto* const options = new SupervisorOptions();
  return *options;
}

}  // namespace

void SimulatorFlags::SetSurroundings(
    int first_worker, std::vector<std::string> hidden_variables) {
  Surroundings().first_worker = first_worker;
  Surroundings().hidden_variables = std::move(hidden_variables);
}

void SimulatorFlags::AddTo(OptionTable& flags) {
  flags.Add("simulator", &options_.command,
            "the command that runs your program");
  flags.Add("protocol", &options_.protocol,
            {{"lines", SimulatorProtocol::kLines},
             {"file", SimulatorProtocol::kFile}},
            "lines on its stdin, or a process per call with a file of x as its "
            "last argument, or in place of {}, and its seed in STRATOPT_SEED");
  flags.Add("timeout", &options_.timeout_seconds, Range::Above(0),
            "seconds after which a call fails and the simulator is restarted; "
            "auto is no limit");
  flags.Add("grace", &options_.grace_seconds, Range::Closed(0, 1e6),
            "seconds that the simulator has to end, after the end of its input "
            "and again after SIGTERM");
  flags.Add("template", &options_.template_folder,
            "a folder; each worker runs in a private copy of it, with its "
            "number in STRATOPT_WORKER");
  flags.Add("log-dir", &options_.log_folder,
            "a folder that keeps each worker's stderr");
}

std::string SimulatorFlags::Label() const {
  if (options_.template_folder.empty()) return options_.command;
  return absl::StrCat(options_.command, " in ",
                      (std::filesystem::path(options_.template_folder) / "")
                          .lexically_normal()
                          .native());
}

absl::StatusOr<SupervisorOptions> SimulatorFlags::Prepare(
    const std::set<std::string>& given, int64_t workers) const {
  // An unset shell variable gives an empty name, which must not pass for none.
  for (const auto& [flag, folder] :
       {std::pair{"template", options_.template_folder},
        std::pair{"log-dir", options_.log_folder}}) {
    if (given.contains(flag) && folder.empty()) {
      return Invalid("--", flag, ": the folder's name is empty");
    }
  }
  STRATOPT_RETURN_IF_ERROR(
      PrepareSimulator(options_, {"--simulator", "--template", "--log-dir"}));
  STRATOPT_RETURN_IF_ERROR(
      In("--workers", MakeRoomForWorkers(options_, workers)));
  SupervisorOptions options = options_;
  options.cancel = &InterruptFlag();
  options.on_warning = Note;
  options.on_fault = Abort;
  options.first_worker = Surroundings().first_worker;
  options.hidden_variables = Surroundings().hidden_variables;
  return options;
}

}  // namespace stratopt
