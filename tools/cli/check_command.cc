#include <algorithm>
#include <cmath>
#include <iostream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/simulator/clash_watch.h"
#include "stratopt/reports/json.h"
#include "stratopt/solvers/options.h"
#include "stratopt/tools/cli/commands.h"
#include "stratopt/tools/cli/console.h"
#include "stratopt/tools/cli/diagnosis.h"
#include "stratopt/tools/cli/problem_flags.h"

namespace stratopt {
namespace {

// More copies would cost more calls, and show no more.
constexpr int64_t kMostCopies = 4;
// A call that takes longer is worth a journal and workers.
constexpr double kSlowSeconds = 0.01;

// What the report says, line by line, and the flags that follow from it.
struct Findings {
  std::vector<std::pair<std::string, std::string>> lines;
  std::vector<std::string> flags;
};

void AddNoise(const Diagnosis& found, Findings& findings) {
  std::string seed = "honoured: the same request gives the same answer";
  if (!found.repeatable) {
    seed =
        "not honoured: the same request gives different answers. Seed every "
        "generator from each request, and keep no state between calls; it "
        "saves most of the calls";
    findings.flags.emplace_back("--noise=independent");
  } else if (!found.noisy) {
    seed =
        "has no effect: every seed gave the same answer. If the model is "
        "random, its generator has a fixed seed, or its events are too rare to "
        "see in so few calls";
    if (HasManyDigits(found.mean, 5)) {
      findings.flags.emplace_back("--noise=none");
    }
  } else {
    findings.flags.emplace_back("--noise=common");
  }
  findings.lines.emplace_back("seed", seed);
  std::string noise =
      absl::StrFormat("mean %.4g at the start, standard deviation %.2g",
                      found.mean, found.deviation);
  if (!std::isnan(found.cancelled_share) && found.responds == true) {
    absl::StrAppendFormat(
        &noise,
        "; one seed at two nearby points cancels %.0f%% of its variance",
        std::floor(100 * found.cancelled_share));
  }
  findings.lines.emplace_back("noise", noise);
  if (found.responds == false) {
    findings.lines.emplace_back(
        "point",
        "a nearby point gave the same answers; unless the start is on a "
        "plateau, the program does not read its point");
  }
}

void AddPace(const Diagnosis& found, const SupervisorOptions& simulator,
             int64_t workers, Findings& findings) {
  findings.lines.emplace_back(
      "time",
      absl::StrFormat(
          "%.2g s a call; the first took %.2g s, and the longest %.2g s",
          found.median_seconds, found.first_seconds, found.longest_seconds));
  const int64_t copies = std::min(workers, kMostCopies);
  const bool slow = found.median_seconds > kSlowSeconds;
  std::string text = "not tried";
  if (found.disturbed == true) {
    text = absl::StrCat(
        copies,
        " at once disturb each other: calls failed, or their answers changed. "
        "Use one worker, or ",
        simulator.template_folder.empty()
            ? "put the model's files in a folder and name it with --template"
            : "keep the files that it writes inside its own folder");
    findings.flags.emplace_back(simulator.template_folder.empty()
                                    ? "--template=FOLDER"
                                    : "--workers=1");
  } else if (copies > 1) {
    text = absl::StrCat(
        copies, " at once ",
        found.disturbed
            ? "give the same answers as one"
            : "showed no clash, though their answers cannot be compared");
    if (slow) {
      absl::StrAppendFormat(&text, ", and were %.1f times as fast",
                            found.speed_up);
    }
    if (slow && found.speed_up > 1.3) {
      findings.flags.insert(findings.flags.end(),
                            {absl::StrCat("--workers=", workers),
                             absl::StrCat("--batch=", workers)});
    }
  }
  findings.lines.emplace_back("copies", text);
  // Other points may take far longer than the start.
  if (!simulator.timeout_seconds) {
    findings.flags.push_back(absl::StrFormat(
        "--timeout=%.0f", std::max(60.0, 30 * found.longest_seconds)));
  }
  if (slow) findings.flags.emplace_back("--journal=run.journal");
}

Json AsJson(const Diagnosis& found, const char* protocol,
            const Findings& findings) {
  const auto known = [](const std::optional<bool>& answer) {
    return answer ? Json(*answer) : Json();
  };
  return {{"protocol", protocol},
          {"oracle_calls", found.calls},
          {"failed_calls", found.failed_calls},
          {"noise", !found.repeatable ? "independent"
                    : found.noisy     ? "common"
                                      : "none"},
          {"mean", found.mean},
          {"standard_deviation", found.deviation},
          {"cancelled_share", found.cancelled_share},
          {"responds_to_x", known(found.responds)},
          {"median_seconds", found.median_seconds},
          {"longest_seconds", found.longest_seconds},
          {"copies_disturb", known(found.disturbed)},
          {"speed_up", found.speed_up},
          {"flags", findings.flags}};
}

class CheckCommand final : public Command {
 public:
  CheckCommand() {
    run_.threads = kMostCopies;
    problem_.AddSearchFlags(flags());
    flags().Add(
        {"x", "the same as --x0", flags().Find("x0")->set, [] { return ""; }});
    problem_.AddTo(flags());
    flags().Add("seed", &run_.seed, Range::AtLeast(0),
                "picks the seeds and the nearby points");
    flags().Add("workers", &run_.threads, Range::Closed(1, kMaxThreads),
                "the workers that you mean to use; up to 4 are tried at once");
    AddFormatFlag(&run_.format, flags());
  }

  std::string Help() const override {
    return R"(Try a simulator with about 35 calls at and near its start. It says whether the
protocol works, whether the seed is honoured, how noisy and slow a call is,
whether copies disturb each other, and which flags for `solve` follow from that.

  stratopt check --simulator='python3 sim.py' --x0=1,2
  stratopt check --simulator=./run.sh --protocol=file --template=model --x0=1,2
)";
  }

  absl::Status Run(std::set<std::string> given, Cluster* cluster) override {
    if (cluster != nullptr && !cluster->is_leader()) return absl::OkStatus();
    if (given.contains("x")) given.insert("x0");
    STRATOPT_RETURN_IF_ERROR(problem_.ReadNomad(given));
    if (!given.contains("simulator")) {
      return Invalid("give --simulator=COMMAND or --nomad=FILE");
    }
    Findings findings;
    SupervisorOptions& simulator = problem_.simulator();
    simulator.watches_for_clashes = false;
    absl::StatusOr<Diagnosis> found = Examine(given);
    const SimulatorProtocol asked = simulator.protocol;
    if (absl::IsAborted(found.status()) &&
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
      findings.flags.emplace_back("--protocol=file");
    }
    if (given.contains("template")) {
      findings.flags.push_back("--template=" +
                               ShellWord(simulator.template_folder));
    }
    findings.lines.emplace_back(
        "calls", absl::StrCat(found->calls, ", of which ", found->failed_calls,
                              " failed"));
    if (found->failed_calls > 0) {
      Note("the first failure: " + found->first_failure);
    }
    AddNoise(*found, findings);
    AddPace(*found, simulator, run_.threads, findings);
    findings.lines.emplace_back("flags", absl::StrJoin(findings.flags, " "));
    if (run_.format == Format::kJson) {
      std::cout << ToText(AsJson(*found, protocol, findings));
      return absl::OkStatus();
    }
    for (const auto& [topic, text] : findings.lines) {
      std::cout << absl::StrFormat("%-10s%s\n", topic + ":", text);
    }
    return absl::OkStatus();
  }

 private:
  absl::StatusOr<Diagnosis> Examine(const std::set<std::string>& given) const {
    std::string label;
    STRATOPT_ASSIGN_OR_RETURN(TestProblem test,
                              problem_.Make(given, run_, {}, label));
    test.budget = 1;
    STRATOPT_RETURN_IF_ERROR(ProblemFlags::CheckSearchable(test));
    STRATOPT_RETURN_IF_ERROR(Validate(test.problem));
    return Diagnose(test.problem, run_.seed,
                    std::min(run_.threads, kMostCopies));
  }

  ProblemFlags problem_;
  RunFlags run_;
};

}  // namespace

std::unique_ptr<Command> MakeCheckCommand() {
  return std::make_unique<CheckCommand>();
}

}  // namespace stratopt
