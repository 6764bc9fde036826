// Scores solvers against the recorded peers and against NLopt run live.

#include <filesystem>
#include <iostream>

#include "stratopt/base/status_macros.h"
#include "stratopt/benchmarks/program.h"
#include "stratopt/benchmarks/scoring/board.h"
#include "stratopt/solvers/catalogue.h"

namespace stratopt {
namespace {

absl::Status Run(const BoardOptions& options) {
  Page page("");
  if (options.suite == Suite::kLeastSquares) {
    STRATOPT_RETURN_IF_ERROR(AddLeastSquaresBoard(options, page));
  } else if (!options.plots.empty()) {
    return Invalid("--plots needs --suite=least_squares");
  } else if (options.suite == Suite::kCalibration) {
    STRATOPT_RETURN_IF_ERROR(AddLeastSquaresBoard(options, page));
  } else if (options.suite == Suite::kConstrained) {
    STRATOPT_RETURN_IF_ERROR(AddConstrainedBoard(options, page));
  } else {
    STRATOPT_RETURN_IF_ERROR(AddSimulationBoard(options, page));
  }
  std::cout << page.markdown();
  return absl::OkStatus();
}

}  // namespace
}  // namespace stratopt

int main(int argc, char** argv) {
  using stratopt::Range;
  using stratopt::Suite;
  stratopt::BoardOptions flags = {
      .solvers = stratopt::SolverCatalogue().front().name,
      .data = std::filesystem::read_symlink("/proc/self/exe").parent_path()};
  bool second_suite = false;
  stratopt::OptionTable table;
  table.Add("solvers", &flags.solvers, "as in 'gdds,spsa(stability=50)'");
  table.Add(
      {"solver", "the same", table.Find("solvers")->set, [] { return ""; }});
  table.Add("suite", &flags.suite,
            {{"scoreboard", Suite::kScoreboard},
             {"small_budget", Suite::kSmallBudget},
             {"least_squares", Suite::kLeastSquares},
             {"constrained", Suite::kConstrained},
             {"calibration", Suite::kCalibration},
             {"second", Suite::kSecond}},
            "the problems; the second suite's peer is live NLopt");
  table.Add("second_suite", &second_suite, "the same as --suite=second");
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
  table.Add("plots", &flags.plots,
            "a folder for the least squares' data profiles");
  stratopt::AddThreadsFlag(&flags.threads, table);
  return stratopt::RunProgram(argc, argv,
                              "A solver's advantage is the best peer's median "
                              "gap over its own, kept within\n"
                              "1/30 and 30. Its score is the geometric mean of "
                              "its advantages, with a\n95% bootstrap interval.",
                              table, [&] {
                                if (second_suite) flags.suite = Suite::kSecond;
                                return stratopt::Run(flags);
                              });
}
