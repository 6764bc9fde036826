// Scores solvers against the recorded peers and against NLopt run live.

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iostream>
#include <map>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/benchmarks/experiment/metrics.h"
#include "stratopt/benchmarks/experiment/variants.h"
#include "stratopt/benchmarks/program.h"
#include "stratopt/benchmarks/report/page.h"
#include "stratopt/benchmarks/scoring/nlopt_bobyqa.h"
#include "stratopt/benchmarks/scoring/peers.h"
#include "stratopt/benchmarks/scoring/suites.h"
#include "stratopt/solvers/catalogue.h"

namespace stratopt {
namespace {

struct Flags {
  std::string solvers = SolverCatalogue().front().name;
  bool second_suite = false;
  std::string problems;
  int64_t macroreplications = 20;
  int64_t seed = 0;
  double budget_factor = 1;
  double scoring_factor = 1;
  bool seed_only = false;
  bool nlopt = true;
  int64_t threads = 1;
};

absl::StatusOr<std::vector<Subject>> Subjects(const Flags& flags) {
  std::vector<Subject> subjects =
      flags.second_suite ? SecondSuite() : ScoreboardSuite();
  std::vector<std::string> known;
  known.reserve(subjects.size());
  for (const Subject& subject : subjects) known.push_back(subject.name);
  const std::vector<std::string> chosen =
      absl::StrSplit(flags.problems, ',', absl::SkipEmpty());
  for (const std::string& name : chosen) {
    if (std::ranges::count(known, name) == 0) {
      return In("--problems", UnknownName("problem", name, known));
    }
  }
  std::erase_if(subjects, [&](const Subject& subject) {
    return !chosen.empty() && std::ranges::count(chosen, subject.name) == 0;
  });
  for (Subject& subject : subjects) {
    subject.test.budget = std::llround(
        flags.budget_factor * static_cast<double>(subject.test.budget));
    subject.replications =
        std::max(8LL, std::llround(flags.scoring_factor *
                                   static_cast<double>(subject.replications)));
    if (flags.seed_only) {
      subject.test.problem = GivenOnlyASeed(subject.test.problem);
    }
  }
  return subjects;
}

struct Tally {
  double seconds = 0;
  int worse_than_start = 0;
};

Tally Count(const Metrics& metrics, size_t problem, size_t solver) {
  Tally tally;
  for (const RunRecord& run : metrics.Runs(problem, solver)) {
    tally.seconds += run.seconds;

    tally.worse_than_start +=
        !run.error.empty() || metrics.Gap(run) > metrics.Gap(run, 0) ? 1 : 0;
  }
  return tally;
}

// Without recorded figures, the best of the live NLopt set-ups is the peer.
Peer BestLivePeer(const Metrics& metrics, size_t problem, size_t first_live) {
  Peer best = {"-", NAN};
  for (size_t solver = first_live; solver < metrics.experiment().solvers.size();
       ++solver) {
    const double gap = metrics.cell(problem, solver).median_gap.value;
    if (!(best.median_gap <= gap)) {
      best = {metrics.experiment().solvers[solver].name, gap};
    }
  }
  return best;
}

void AddScores(const Metrics& metrics, size_t solver, size_t first_live,
               const std::map<std::string, Peer>& recorded, Page& page) {
  const Experiment& experiment = metrics.experiment();
  const bool live = first_live < experiment.solvers.size();
  TextTable table = {{"problem", "median gap", "worst gap", "best peer",
                      "its gap", "advantage", "live NLopt gap",
                      "time / NLopt's", "worse than start"}};
  std::vector<double> all;
  std::vector<double> without_inputs;
  for (size_t problem = 0; problem < experiment.problems.size(); ++problem) {
    const Subject& subject = experiment.problems[problem];
    const Peer peer = recorded.contains(subject.name)
                          ? recorded.at(subject.name)
                          : BestLivePeer(metrics, problem, first_live);
    const double gap = metrics.cell(problem, solver).median_gap.value;
    const double advantage =
        std::isnan(peer.median_gap) ? NAN : Advantage(peer.median_gap, gap);
    all.push_back(std::log(advantage));
    if (subject.test.problem.inputs.input_count() == 0) {
      without_inputs.push_back(all.back());
    }
    const Tally tally = Count(metrics, problem, solver);
    table.push_back(
        {subject.name, Brief(gap),
         Brief(std::ranges::max(metrics.Gaps(problem, solver))), peer.name,
         Brief(peer.median_gap), Brief(advantage),
         Brief(live ? metrics.cell(problem, first_live).median_gap.value : NAN),
         Brief(live
                   ? tally.seconds / Count(metrics, problem, first_live).seconds
                   : NAN),
         absl::StrCat(tally.worse_than_start)});
  }
  page.AddHeading(experiment.solvers[solver].name);
  page.AddTable(table);
  page.AddParagraph(absl::StrCat("Score: ", Brief(std::exp(Mean(all))),
                                 ". Over the ", without_inputs.size(),
                                 " problems without inputs: ",
                                 Brief(std::exp(Mean(without_inputs))), "."));
}

absl::Status Run(const Flags& flags, const std::string& peers_path) {
  STRATOPT_ASSIGN_OR_RETURN(const auto recorded, ReadBestPeers(peers_path));
  Experiment experiment = {.macroreplications = flags.macroreplications,
                           .seed = static_cast<uint64_t>(flags.seed),
                           .checkpoints = 1,
                           .threads = flags.threads};
  STRATOPT_ASSIGN_OR_RETURN(experiment.problems, Subjects(flags));
  STRATOPT_ASSIGN_OR_RETURN(experiment.solvers, MakeContenders(flags.solvers));
  const size_t first_live = experiment.solvers.size();
  for (const int64_t sweeps : {30, 10, 100}) {
    if (flags.nlopt && (sweeps == 30 || flags.second_suite)) {
      experiment.solvers.push_back(
          {absl::StrCat("nlopt-bobyqa/", sweeps), NloptBobyqa(sweeps)});
    }
  }
  STRATOPT_ASSIGN_OR_RETURN(const Outcome outcome, RunExperiment(experiment));
  const Metrics metrics(experiment, outcome);
  Page page("");
  for (size_t solver = 0; solver < first_live; ++solver) {
    AddScores(metrics, solver, first_live, recorded, page);
  }
  std::cout << page.markdown();
  return absl::OkStatus();
}

}  // namespace
}  // namespace stratopt

int main(int argc, char** argv) {
  using stratopt::Range;
  stratopt::Flags flags;
  stratopt::OptionTable table;
  table.Add("solvers", &flags.solvers, "as in 'gdds,spsa(stability=50)'");
  table.Add(
      {"solver", "the same", table.Find("solvers")->set, [] { return ""; }});
  table.Add("second_suite", &flags.second_suite,
            "use the second set of problems, with live NLopt as the peer");
  table.Add("problems", &flags.problems, "only these");
  table.Add("macroreplications", &flags.macroreplications, Range::AtLeast(1),
            "runs of each solver on each problem");
  table.Add("seed", &flags.seed, Range::AtLeast(0), "the first run's seed");
  table.Add("budget_factor", &flags.budget_factor, Range::Closed(1e-3, 1e3),
            "multiplies each budget; the recorded peers had 1");
  table.Add("scoring_factor", &flags.scoring_factor, Range::Closed(1e-3, 100),
            "multiplies the calls that score each result");
  table.Add("seed_only", &flags.seed_only,
            "give each problem only a seed, as an external simulator gets");
  table.Add("nlopt", &flags.nlopt, "also run NLopt's BOBYQA");
  stratopt::AddThreadsFlag(&flags.threads, table);
  const std::string peers =
      std::filesystem::read_symlink("/proc/self/exe").parent_path() /
      "peers.csv";
  return stratopt::RunProgram(
      argc, argv,
      "A solver's advantage is the best peer's median gap over its own, capped "
      "at 30.\nIts score is the geometric mean of its advantages.",
      table, [&] { return stratopt::Run(flags, peers); });
}
