// Shows what each fitted constant of `auto` is worth, by changing it alone.

#include <algorithm>
#include <array>
#include <cmath>
#include <iostream>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/benchmarks/program.h"
#include "stratopt/benchmarks/scoring/board.h"
#include "stratopt/benchmarks/scoring/least_squares.h"
#include "stratopt/benchmarks/scoring/score.h"
#include "stratopt/benchmarks/scoring/suites.h"
#include "stratopt/experiments/metrics.h"
#include "stratopt/sampling/estimate.h"
#include "stratopt/solvers/auto/common/constants.h"
#include "stratopt/solvers/auto/with_constants.h"
#include "stratopt/solvers/run_solver.h"

namespace stratopt {
namespace {

using internal::Constants;
using internal::NamedConstant;

struct Flags {
  std::string constants;
  double factor = 10;
  int64_t runs = 2;
  int64_t seed = 100;
  int64_t threads = 1;
};

// The gap of every run on each of these.
constexpr std::array kSuites = {"least squares", "small budgets",
                                "large budgets", "long in noise", "kinks"};
using Trial = std::array<std::vector<double>, kSuites.size()>;

std::vector<MoreWildInstance> SmallFittedInstances() {
  std::vector<MoreWildInstance> instances = MoreWildInstances();
  std::erase_if(instances, [](const MoreWildInstance& instance) {
    return !IsFitted(instance) || instance.start.size() > 8;
  });
  return instances;
}

std::vector<double> LeastSquaresGaps(const Flags& flags,
                                     const Contender& contender,
                                     const std::vector<ResidualNoise>& noises,
                                     int64_t sweeps) {
  std::vector<double> gaps;
  for (const ResidualNoise noise : noises) {
    for (const auto& runs :
         RunLeastSquares(SmallFittedInstances(), contender, {noise, sweeps},
                         flags.seed, flags.runs, flags.threads)) {
      std::ranges::copy(Gaps(runs), std::back_inserter(gaps));
    }
  }
  return gaps;
}

// Where the residuals can all be 0, the sum of their magnitudes is the gap.
absl::StatusOr<std::vector<double>> KinkedGaps(const Flags& flags,
                                               const Contender& contender) {
  std::vector<double> gaps;
  for (const MoreWildInstance& instance : SmallFittedInstances()) {
    if (instance.least > 0) continue;
    const Problem problem = {
        .objective = [&](std::span<const double> x,
                         Scenario&) { return instance.SumOfMagnitudes(x); },
        .start = instance.start};
    for (int64_t run = 0; run < 4 * flags.runs; ++run) {
      STRATOPT_ASSIGN_OR_RETURN(
          const Result result,
          Minimize(problem, contender.solver,
                   {.budget = 100 * (std::ssize(instance.start) + 1),
                    .seed = static_cast<uint64_t>(flags.seed + run)}));
      gaps.push_back(std::max(1e-6, instance.SumOfMagnitudes(result.x)));
    }
  }
  return gaps;
}

absl::StatusOr<std::vector<double>> SimulationGaps(
    const Flags& flags, const Contender& contender,
    std::vector<Subject> subjects, int64_t runs) {
  // Scoring would otherwise take most of the time.
  for (Subject& subject : subjects) {
    subject.replications = std::min(
        subject.replications, std::max<int64_t>(512, subject.test.budget / 2));
  }
  const Experiment experiment = {.problems = subjects,
                                 .solvers = {contender},
                                 .macroreplications = runs,
                                 .seed = static_cast<uint64_t>(flags.seed),
                                 .checkpoints = 1,
                                 .threads = flags.threads};
  STRATOPT_ASSIGN_OR_RETURN(const Outcome outcome, RunExperiment(experiment));
  const Metrics metrics(experiment, outcome);
  std::vector<double> gaps(outcome.runs.size());
  std::ranges::transform(outcome.runs, gaps.begin(), [&](const RunRecord& run) {
    return std::abs(metrics.Gap(run));
  });
  return gaps;
}

absl::StatusOr<Trial> Try(const Flags& flags, const Constants& constants) {
  const Contender contender = {"auto",
                               internal::AutoWithConstants({}, constants)};
  std::vector<Subject> large = ScoreboardSuite();
  std::ranges::move(SecondSuite(), std::back_inserter(large));
  using enum ResidualNoise;
  Trial trial = {LeastSquaresGaps(flags, contender,
                                  {kNone, kCommon, kAdditive, kRelative}, 25)};
  trial[3] = LeastSquaresGaps(flags, contender, {kCommon, kAdditive}, 250);
  STRATOPT_ASSIGN_OR_RETURN(trial[4], KinkedGaps(flags, contender));
  STRATOPT_ASSIGN_OR_RETURN(
      trial[1],
      SimulationGaps(flags, contender, SmallBudgetSuite(), 10 * flags.runs));
  STRATOPT_ASSIGN_OR_RETURN(
      trial[2], SimulationGaps(flags, contender, large, flags.runs));
  return trial;
}

// The mean logarithm of how much a gap grew, seed by seed.
Estimate Loss(const std::vector<double>& changed,
              const std::vector<double>& fitted) {
  RunningMoments logs;
  for (size_t i = 0; i < fitted.size(); ++i) {
    logs.Add(changed[i] == fitted[i]
                 ? 0
                 : std::log(Advantage(changed[i], fitted[i])));
  }
  return logs.estimate();
}

// The change that does the clearest harm, and where.
absl::StatusOr<std::string> Row(const Flags& flags,
                                const NamedConstant& constant,
                                const Trial& fitted) {
  const double value = Constants().*constant.member;
  std::string row;
  double most_errors = -HUGE_VAL;
  for (const double factor : {1 / flags.factor, flags.factor}) {
    Constants changed;
    changed.*constant.member =
        constant.origin + factor * (value - constant.origin);
    STRATOPT_ASSIGN_OR_RETURN(const Trial trial, Try(flags, changed));
    for (size_t suite = 0; suite < kSuites.size(); ++suite) {
      const Estimate loss = Loss(trial[suite], fitted[suite]);
      const double errors =
          loss.variance > 0 ? loss.mean / loss.standard_error() : 0;
      if (errors <= most_errors) continue;
      most_errors = errors;
      row = absl::StrFormat("| `%s` | %g | %.3g | %s | %.2f | %.1f |",
                            constant.name, value, changed.*constant.member,
                            kSuites[suite], std::exp(loss.mean), errors);
    }
  }
  return row;
}

absl::Status Run(const Flags& flags) {
  std::vector constants(internal::kNamedConstants.begin(),
                        internal::kNamedConstants.end());
  STRATOPT_RETURN_IF_ERROR(KeepChosen(flags.constants, constants, "constant"));
  STRATOPT_ASSIGN_OR_RETURN(const Trial fitted, Try(flags, {}));
  std::cout << "| constant | value | changed to | suite | gaps grow by | in "
               "standard errors |\n"
               "| --- | --- | --- | --- | --- | --- |\n";
  for (const NamedConstant& constant : constants) {
    STRATOPT_ASSIGN_OR_RETURN(const std::string row,
                              Row(flags, constant, fitted));
    std::cout << row << '\n' << std::flush;
  }
  return absl::OkStatus();
}

}  // namespace
}  // namespace stratopt

int main(int argc, char** argv) {
  using stratopt::Range;
  stratopt::Flags flags;
  stratopt::OptionTable table;
  table.Add("constants", &flags.constants, "only these");
  table.Add("factor", &flags.factor, Range::Closed(1, 100),
            "each is multiplied and divided by this");
  table.Add("runs", &flags.runs, Range::Closed(1, 1e4),
            "on each problem; small budgets get ten times as many");
  table.Add("seed", &flags.seed, Range::AtLeast(0), "the first run's seed");
  stratopt::AddThreadsFlag(&flags.threads, table);
  return stratopt::RunProgram(
      argc, argv,
      "Changes each fitted constant of auto up and down, and prints the "
      "change\nthat most clearly makes the gaps grow.",
      table, [&] { return stratopt::Run(flags); });
}
