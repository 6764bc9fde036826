#include <algorithm>
#include <cmath>
#include <vector>

#include "absl/strings/str_cat.h"
#include "stratopt/benchmarks/scoring/board.h"
#include "stratopt/benchmarks/scoring/nlopt_bobyqa.h"
#include "stratopt/benchmarks/scoring/peers.h"
#include "stratopt/benchmarks/scoring/score.h"
#include "stratopt/benchmarks/scoring/suites.h"
#include "stratopt/experiments/metrics.h"
#include "stratopt/experiments/variants.h"

namespace stratopt {
namespace {

absl::StatusOr<std::vector<Subject>> Subjects(const BoardOptions& options) {
  std::vector<Subject> subjects =
      options.suite == Suite::kSecond        ? SecondSuite()
      : options.suite == Suite::kSmallBudget ? SmallBudgetSuite()
                                             : ScoreboardSuite();
  STRATOPT_RETURN_IF_ERROR(KeepChosen(options.problems, subjects));
  for (Subject& subject : subjects) {
    subject.test.budget = std::llround(
        options.budget_factor * static_cast<double>(subject.test.budget));
    subject.replications =
        std::max(8LL, std::llround(options.scoring_factor *
                                   static_cast<double>(subject.replications)));
    if (options.seed_only) {
      subject.test.problem = GivenOnlyASeed(subject.test.problem);
    }
  }
  return subjects;
}

absl::StatusOr<Peers> RecordedPeers(const BoardOptions& options) {
  return options.suite == Suite::kSmallBudget
             ? ReadBestPeers(options.data + "/yardstick_peers.csv",
                             {{"suite", "simulators"}})
             : ReadBestPeers(options.data + "/peers.csv");
}

struct SolverTally {
  double seconds = 0;
  int worse_than_start = 0;
};

SolverTally Count(const Metrics& metrics, size_t problem, size_t solver) {
  SolverTally tally;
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
               const Peers& recorded, Page& page) {
  const Experiment& experiment = metrics.experiment();
  const bool live = first_live < experiment.solvers.size();
  TextTable table = {{"problem", "median gap", "worst gap", "best peer",
                      "its gap", "advantage", "live NLopt gap",
                      "time / NLopt's", "worse than start"}};
  Score all;
  Score without_inputs;
  for (size_t problem = 0; problem < experiment.problems.size(); ++problem) {
    const Subject& subject = experiment.problems[problem];
    const Peer peer = recorded.contains(subject.name)
                          ? recorded.at(subject.name)
                          : BestLivePeer(metrics, problem, first_live);
    const double gap = metrics.cell(problem, solver).median_gap.value;
    all.Add(peer.median_gap, metrics.Gaps(problem, solver));
    if (subject.test.problem.inputs.input_count() == 0) {
      without_inputs.Add(peer.median_gap, metrics.Gaps(problem, solver));
    }
    const SolverTally tally = Count(metrics, problem, solver);
    table.push_back(
        {subject.name, Brief(gap),
         Brief(std::ranges::max(metrics.Gaps(problem, solver))), peer.name,
         Brief(peer.median_gap), Brief(Advantage(peer.median_gap, gap)),
         Brief(live ? metrics.cell(problem, first_live).median_gap.value : NAN),
         Brief(live
                   ? tally.seconds / Count(metrics, problem, first_live).seconds
                   : NAN),
         absl::StrCat(tally.worse_than_start)});
  }
  page.AddHeading(experiment.solvers[solver].name);
  page.AddTable(table);
  page.AddParagraph(absl::StrCat(
      "Score: ", Brief(all.band()), ". Over the ", without_inputs.size(),
      " problems without inputs: ", Brief(without_inputs.band()), "."));
}

}  // namespace

absl::Status AddSimulationBoard(const BoardOptions& options, Page& page) {
  STRATOPT_ASSIGN_OR_RETURN(const Peers recorded, RecordedPeers(options));
  Experiment experiment = {.macroreplications = options.macroreplications,
                           .seed = static_cast<uint64_t>(options.seed),
                           .checkpoints = 1,
                           .threads = options.threads};
  STRATOPT_ASSIGN_OR_RETURN(experiment.problems, Subjects(options));
  STRATOPT_ASSIGN_OR_RETURN(experiment.solvers,
                            MakeContenders(options.solvers));
  const size_t first_live = experiment.solvers.size();
  for (const int64_t sweeps : {30, 10, 100}) {
    if (options.nlopt && (sweeps == 30 || options.suite == Suite::kSecond)) {
      experiment.solvers.push_back(
          {absl::StrCat("nlopt-bobyqa/", sweeps), NloptBobyqa(sweeps)});
    }
  }
  STRATOPT_ASSIGN_OR_RETURN(const Outcome outcome, RunExperiment(experiment));
  const Metrics metrics(experiment, outcome);
  for (size_t solver = 0; solver < first_live; ++solver) {
    AddScores(metrics, solver, first_live, recorded, page);
  }
  return absl::OkStatus();
}

}  // namespace stratopt
