#include <iostream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/simulator/shell_command.h"
#include "stratopt/reports/diagnosis_text.h"
#include "stratopt/reports/json.h"
#include "stratopt/solvers/diagnosis.h"
#include "stratopt/solvers/options.h"
#include "stratopt/tools/cli/commands.h"
#include "stratopt/tools/cli/console.h"
#include "stratopt/tools/cli/problem_flags.h"

namespace stratopt {
namespace {

CheckSetup SetupOf(const SupervisorOptions& simulator, int64_t workers) {
  CheckSetup setup = {workers, !simulator.timeout_seconds,
                      "keep the files that it writes inside its own folder"};
  if (simulator.template_folder.empty()) {
    setup.remedy =
        "put the model's files in a folder and name it with --template";
    setup.remedy_option = {"template", "FOLDER"};
  }
  return setup;
}

class CheckCommand final : public Command {
 public:
  CheckCommand() {
    run_.options.threads = kMostCopiesTried;
    problem_.AddTo(flags(), /*for_search=*/true);
    flags().Add(
        {"x", "the same as --x0", flags().Find("x0")->set, [] { return ""; }});
    run_.AddTo(flags(), RunKind::kCheck);
  }

  std::string Help() const override {
    return R"(Try a simulator with about 35 calls at and near its start. It says whether the
protocol works, whether the seed is honoured, how noisy and slow a call is,
whether copies disturb each other, and which flags for `solve` follow from that.
Of the --workers that you mean to use, up to four are tried at once.

  stratopt check --simulator='python3 sim.py' --x0=1,2
  stratopt check --simulator=./run.sh --protocol=file --template=model --x0=1,2
)";
  }

  absl::Status Run(std::set<std::string> given, Cluster* cluster) override {
    if (cluster != nullptr && !cluster->is_leader()) return absl::OkStatus();
    if (given.contains("x")) given.insert("x0");
    STRATOPT_RETURN_IF_ERROR(problem_.ReadNomad(given, run_));
    if (!given.contains("simulator")) {
      return Invalid("give --simulator=COMMAND or --nomad=FILE");
    }
    Findings findings;
    SupervisorOptions& simulator = problem_.simulator();
    absl::StatusOr<Diagnosis> found = Examine(given);
    const SimulatorProtocol asked = simulator.protocol;
    // The file protocol would refuse it, and hide why lines failed.
    const bool is_pipeline =
        EndsInPipe(simulator.command) && !FillPlaceholders(simulator.command);
    if (absl::IsAborted(found.status()) && !is_pipeline &&
        simulator.protocol == SimulatorProtocol::kLines &&
        !given.contains("protocol") && !InterruptFlag()) {
      simulator.protocol = SimulatorProtocol::kFile;
      if (absl::StatusOr<Diagnosis> other = Examine(given); other.ok()) {
        found = std::move(other);
      }
    }
    if (InterruptFlag()) {
      return absl::CancelledError("cancelled before there was a result");
    }
    STRATOPT_RETURN_IF_ERROR(absl::IsAborted(found.status())
                                 ? In("no call worked", found.status())
                                 : found.status());
    const char* protocol =
        simulator.protocol == SimulatorProtocol::kFile ? "file" : "lines";
    findings.lines.emplace_back(
        "protocol",
        absl::StrCat(
            protocol, " works",
            simulator.protocol == asked ? "" : ", but lines does not"));
    if (simulator.protocol == SimulatorProtocol::kFile &&
        !given.contains("nomad")) {
      findings.advice.emplace_back("protocol", "file");
    }
    if (given.contains("template")) {
      findings.advice.emplace_back("template",
                                   ShellWord(simulator.template_folder));
    }
    if (found->failed_calls > 0) {
      Note("the first failure: " + found->first_failure);
    }
    AddFindings(*found, SetupOf(simulator, run_.options.threads), findings);
    std::vector<std::string> advice;
    advice.reserve(findings.advice.size());
    for (const auto& [name, value] : findings.advice) {
      advice.push_back(absl::StrCat("--", name, "=", value));
    }
    findings.lines.emplace_back("flags", absl::StrJoin(advice, " "));
    Json json = {{"protocol", protocol}};
    json.update(DiagnosisJson(*found));
    json["flags"] = advice;
    std::cout << (run_.format == Format::kJson ? ToText(json)
                                               : FindingsText(findings));
    return absl::OkStatus();
  }

 private:
  absl::StatusOr<Diagnosis> Examine(const std::set<std::string>& given) const {
    JournalOptions label;
    STRATOPT_ASSIGN_OR_RETURN(TestProblem test,
                              problem_.Make(given, run_, {}, label));
    test.budget = 1;
    STRATOPT_RETURN_IF_ERROR(ProblemFlags::CheckSearchable(test));
    STRATOPT_RETURN_IF_ERROR(Validate(test.problem));
    return Diagnose(test.problem, run_.options.seed, run_.options.threads,
                    &InterruptFlag());
  }

  ProblemFlags problem_;
  RunFlags run_;
};

}  // namespace

std::unique_ptr<Command> MakeCheckCommand() {
  return std::make_unique<CheckCommand>();
}

}  // namespace stratopt
