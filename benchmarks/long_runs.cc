// What a continued run, a warm start and batches cost or gain, on the
// scoreboard's problems.

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <functional>
#include <iostream>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/benchmarks/program.h"
#include "stratopt/benchmarks/scoring/board.h"
#include "stratopt/benchmarks/scoring/suites.h"
#include "stratopt/experiments/bootstrap.h"
#include "stratopt/solvers/catalogue.h"
#include "stratopt/solvers/evaluate.h"
#include "stratopt/solvers/evaluation/thread_pool.h"
#include "stratopt/solvers/journal/history.h"
#include "stratopt/solvers/run_solver.h"

namespace stratopt {
namespace {

enum class Study { kContinued, kWarmStart, kBatch };

struct Flags {
  Study study = Study::kContinued;
  std::string solver = "auto";
  std::string problems;
  int64_t runs = 20;
  int64_t seed = 0;
  int64_t batch = 8;
  int64_t budget = 2000;
  double scoring_factor = 0.25;
  bool seed_only = false;
  int64_t threads = 1;
};

// No run has this seed.
constexpr uint64_t kScoringSeed = uint64_t{1} << 40;
constexpr size_t kMostVariables = 6;

// The options of the run under study, once any earlier run has been made, and
// those of the run that it is set against.
absl::Status Prepare(const Flags& flags, const Problem& problem,
                     const Solver& solver, Options& studied, Options& plain) {
  if (flags.study == Study::kBatch) {
    studied.budget = plain.budget = flags.budget;
    studied.batch = flags.batch;
    studied.journal = {};
    return absl::OkStatus();
  }
  Options first = studied;
  first.budget = flags.study == Study::kContinued ? studied.budget / 4 : 200;
  STRATOPT_RETURN_IF_ERROR(Minimize(problem, solver, first).status());
  if (flags.study == Study::kContinued) return absl::OkStatus();
  STRATOPT_ASSIGN_OR_RETURN(const journal::History history,
                            journal::ReadHistory(first.journal.path));
  for (const journal::StoredCall& call : history.calls) {
    studied.warm_start.push_back(
        {call.request.x, call.outputs, call.request.seed});
  }
  studied.budget = plain.budget = 100;
  studied.journal = {};
  return absl::OkStatus();
}

// The gaps of the run under study and of the plain one.
absl::StatusOr<std::vector<double>> Scores(
    const Flags& flags, const Subject& subject, const Solver& solver,
    uint64_t seed,
    const std::function<double(const std::vector<double>&)>& gap) {
  const Problem problem = flags.seed_only ? GivenOnlyASeed(subject.test.problem)
                                          : subject.test.problem;
  const std::string path =
      std::filesystem::temp_directory_path() /
      absl::StrCat("stratopt-long-runs-", getpid(), "-", seed);
  Options plain = {.budget = subject.test.budget, .seed = seed};
  Options studied = plain;
  studied.journal.path = path;
  const absl::Status prepared = Prepare(flags, problem, solver, studied, plain);
  // A warm start is for `auto`, whichever solver made its calls.
  const Solver last = flags.study == Study::kWarmStart
                          ? *SolverCatalogue().front().make()
                          : solver;
  const absl::StatusOr<Result> result =
      prepared.ok() ? Minimize(problem, last, studied) : prepared;
  std::filesystem::remove(path);
  STRATOPT_RETURN_IF_ERROR(result.status());
  STRATOPT_ASSIGN_OR_RETURN(const Result other, Minimize(problem, last, plain));
  return std::vector{gap(result->x), gap(other.x)};
}

absl::Status Run(const Flags& flags) {
  std::vector<Subject> subjects = ScoreboardSuite();
  STRATOPT_RETURN_IF_ERROR(KeepChosen(flags.problems, subjects));
  STRATOPT_ASSIGN_OR_RETURN(const Recipe<Solver> recipe,
                            FindSolver(flags.solver));
  STRATOPT_ASSIGN_OR_RETURN(const Solver solver, recipe.make());
  std::cout << "| problem | median gap | that of the plain run | ratio |\n| "
               "--- | --- | --- | --- |\n";
  std::vector<double> logs;
  for (const Subject& subject : subjects) {
    const TestProblem& test = subject.test;
    if (flags.study != Study::kContinued && flags.problems.empty() &&
        test.problem.start.size() > kMostVariables) {
      continue;
    }
    const auto score = [&](const std::vector<double>& x) {
      const auto calls = static_cast<int64_t>(
          flags.scoring_factor * static_cast<double>(subject.replications));
      const absl::StatusOr<Evaluation> evaluation =
          Evaluate(test.problem, x,
                   {.replications = std::max<int64_t>(64, calls),
                    .seed = kScoringSeed,
                    .sampler = Sampler::kSobol});
      if (!evaluation.ok()) return HUGE_VAL;
      return test.problem.sense == Sense::kMaximize ? -evaluation->estimate
                                                    : evaluation->estimate;
    };
    const double best = score(test.best_known);
    std::vector<absl::StatusOr<std::vector<double>>> runs(flags.runs);
    ThreadPool(flags.threads).ForEach(runs.size(), 1, [&](size_t run, size_t) {
      runs[run] = Scores(flags, subject, solver, flags.seed + run,
                         [&](const std::vector<double>& x) {
                           return std::abs(score(x) - best);
                         });
    });
    Groups gaps(2);
    for (const auto& run : runs) {
      STRATOPT_RETURN_IF_ERROR(run.status());
      for (size_t i = 0; i < gaps.size(); ++i) gaps[i].push_back((*run)[i]);
    }
    const Band ratio = Bootstrap(gaps, [](const Groups& both) {
      return Median(both[0]) / Median(both[1]);
    });
    logs.push_back(std::log(ratio.value));
    std::cout << absl::StrFormat(
                     "| `%s` | %.3g | %.3g | %.2g (%.2g to %.2g) |\n",
                     subject.name, Median(gaps[0]), Median(gaps[1]),
                     ratio.value, ratio.low, ratio.high)
              << std::flush;
  }
  std::cout << absl::StrFormat("\nGeometric mean of the ratios: %.2f\n",
                               std::exp(Mean(logs)));
  return absl::OkStatus();
}

}  // namespace
}  // namespace stratopt

int main(int argc, char** argv) {
  using stratopt::Range;
  using stratopt::Study;
  stratopt::Flags flags;
  stratopt::OptionTable table;
  table.Add("study", &flags.study,
            {{"continued", Study::kContinued},
             {"warm_start", Study::kWarmStart},
             {"batch", Study::kBatch}},
            "a run continued from a quarter of its budget; 100 calls after a "
            "warm start from 200; or a run with batches");
  table.Add("solver", &flags.solver,
            "the one to continue, or that makes a warm start's calls");
  table.Add("problems", &flags.problems,
            "only these; otherwise the last two studies take those of up to 6 "
            "variables");
  table.Add("runs", &flags.runs, Range::AtLeast(2),
            "of each kind, on each problem");
  table.Add("seed", &flags.seed, Range::AtLeast(0), "the first run's seed");
  table.Add("batch", &flags.batch, Range::AtLeast(1),
            "for the study of batches");
  table.Add("budget", &flags.budget, Range::AtLeast(1), "likewise");
  table.Add("scoring_factor", &flags.scoring_factor, Range::Closed(1e-3, 100),
            "multiplies the calls that score each result");
  table.Add("seed_only", &flags.seed_only,
            "give each problem only a seed, as an external simulator gets");
  stratopt::AddThreadsFlag(&flags.threads, table);
  return stratopt::RunProgram(
      argc, argv,
      "Sets each run beside a plain one with the same seed and budget.", table,
      [&] { return stratopt::Run(flags); });
}
