// Prints the median optimality gap of solvers on the built-in problems.

#include <algorithm>
#include <cstdint>
#include <iostream>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "stratopt/base/command_line.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/problems/catalogue.h"
#include "stratopt/solvers/catalogue.h"
#include "stratopt/solvers/evaluate.h"
#include "stratopt/solvers/run_solver.h"

namespace stratopt {
namespace {

struct Flags {
  std::string problems = "san,newsvendor,rosenbrock_multiplicative";
  std::string solvers = "sastro-df";
  std::string settings;
  int64_t seeds = 20;
  int64_t first_seed = 0;
  int64_t replications = 65536;
};

// Both points are scored on the same fresh scenarios.
absl::StatusOr<std::vector<double>> SortedGaps(const TestProblem& test,
                                               const Solver& solver,
                                               const Flags& flags) {
  const EvaluateOptions scoring = {
      .replications =
          test.problem.noise == Noise::kIndependent ? 2 : flags.replications,
      .threads = 2,
      .sampler = Sampler::kStratified};
  STRATOPT_ASSIGN_OR_RETURN(const Evaluation best,
                            Evaluate(test.problem, test.best_known, scoring));
  std::vector<double> gaps;
  for (int64_t run = 0; run < flags.seeds; ++run) {
    STRATOPT_ASSIGN_OR_RETURN(
        const Result result,
        Minimize(test.problem, solver,
                 {.budget = test.budget,
                  .seed = static_cast<uint64_t>(flags.first_seed + run),
                  .threads = 2}));
    STRATOPT_ASSIGN_OR_RETURN(const Evaluation score,
                              Evaluate(test.problem, result.x, scoring));
    gaps.push_back(score.estimate - best.estimate);
  }
  std::sort(gaps.begin(), gaps.end());
  return gaps;
}

absl::Status Run(const std::vector<std::string>& arguments) {
  Flags flags;
  OptionTable table;
  table.Add("problems", &flags.problems, "");
  table.Add("solvers", &flags.solvers, "");
  table.Add("seeds", &flags.seeds, Range::AtLeast(1), "");
  table.Add("first_seed", &flags.first_seed, Range::AtLeast(0), "");
  table.Add("replications", &flags.replications, Range::AtLeast(2), "");
  AddSettingsFlag(&flags.settings, table);
  STRATOPT_RETURN_IF_ERROR(ParseFlags(arguments, table).status());
  absl::PrintF("%-26s %-18s %10s %10s\n", "problem", "solver", "median gap",
               "worst gap");
  for (const absl::string_view problem_name :
       absl::StrSplit(flags.problems, ',')) {
    for (const absl::string_view solver_name :
         absl::StrSplit(flags.solvers, ',')) {
      STRATOPT_ASSIGN_OR_RETURN(const auto problem, FindProblem(problem_name));
      STRATOPT_ASSIGN_OR_RETURN(const auto solver, FindSolver(solver_name));
      STRATOPT_RETURN_IF_ERROR(
          ApplySettings(flags.settings, {{&problem.options, &solver.options}}));
      STRATOPT_ASSIGN_OR_RETURN(
          const auto gaps, SortedGaps(*problem.make(), *solver.make(), flags));
      const double median =
          (gaps[gaps.size() / 2] + gaps[(gaps.size() - 1) / 2]) / 2;
      absl::PrintF("%-26s %-18s %10.3g %10.3g\n", problem_name, solver_name,
                   median, gaps.back());
    }
  }
  return absl::OkStatus();
}

}  // namespace
}  // namespace stratopt

int main(int argc, char** argv) {
  const absl::Status status = stratopt::Run({argv + 1, argv + argc});
  if (!status.ok()) std::cerr << status.message() << "\n";
  return status.ok() ? 0 : 2;
}
