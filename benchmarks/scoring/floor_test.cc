// Floors under `auto`'s scores, on fewer seeds than docs/performance.md uses.
// Each is checked against a solver that is known to fall through it.

#include <cmath>
#include <string>

#include "stratopt/base/testing.h"
#include "stratopt/benchmarks/scoring/constrained.h"
#include "stratopt/benchmarks/scoring/least_squares.h"
#include "stratopt/benchmarks/scoring/peers.h"
#include "stratopt/benchmarks/scoring/score.h"
#include "stratopt/benchmarks/scoring/suites.h"
#include "stratopt/experiments/metrics.h"
#include "stratopt/experiments/variants.h"

namespace stratopt {
namespace {

constexpr char kYardstickPeers[] = "benchmarks/scoring/yardstick_peers.csv";
constexpr uint64_t kSeed = 500;

// The most that the true score could be. The interval is at least two standard
// errors to each side.
double Ceiling(const Score& score) {
  const Band band = score.band();
  return band.value * std::pow(band.high / band.low, kSigmas / 4);
}

Score SimulationScore(const std::string& solver, std::vector<Subject> subjects,
                      const Peers& peers, int64_t runs) {
  for (Subject& subject : subjects) {
    subject.replications = std::max<int64_t>(8, subject.replications / 16);
  }
  const Experiment experiment = {.problems = subjects,
                                 .solvers = MakeContenders(solver).value(),
                                 .macroreplications = runs,
                                 .seed = kSeed,
                                 .checkpoints = 1,
                                 .threads = 2};
  const Outcome outcome = RunExperiment(experiment).value();
  const Metrics metrics(experiment, outcome);
  Score score;
  for (size_t i = 0; i < subjects.size(); ++i) {
    score.Add(peers.at(subjects[i].name).median_gap, metrics.Gaps(i, 0));
  }
  return score;
}

// At the smaller budget, on the problems with few enough variables to be quick.
Score LeastSquaresScore(const std::string& solver, int& harmed,
                        bool calibration = false, int64_t sweeps = 25) {
  std::vector<MoreWildInstance> instances = MoreWildInstances();
  std::erase_if(instances, [](const MoreWildInstance& instance) {
    return instance.start.size() > 6;
  });
  Score score;
  for (const auto& [name, noise] : ResidualNoises()) {
    const Peers peers =
        ReadBestPeers(sweeps == 25 ? kYardstickPeers
                                   : "benchmarks/scoring/calibration_peers.csv",
                      {{"noise", name}, {"budget", std::to_string(sweeps)}})
            .value();
    const auto runs = RunLeastSquares(
        instances, MakeContenders(solver)->front(),
        {noise, sweeps, calibration}, kSeed, /*runs=*/8, /*threads=*/2);
    for (size_t i = 0; i < instances.size(); ++i) {
      score.Add(peers.at(instances[i].name).median_gap, Gaps(runs[i]));
      for (const LeastSquaresRun& run : runs[i]) harmed += run.harm ? 1 : 0;
    }
  }
  return score;
}

TEST(Floor, LeastSquares) {
  constexpr double kFloor = 1.2;
  int harmed = 0;
  const Score score = LeastSquaresScore("auto", harmed);
  EXPECT_GT(Ceiling(score), kFloor);
  const double allowed = 8.0 * static_cast<double>(score.size()) / 500;
  EXPECT_LE(harmed, allowed + kSigmas * std::sqrt(allowed));
  EXPECT_LT(Ceiling(LeastSquaresScore("nelder-mead", harmed)), kFloor);
}

TEST(Floor, Calibration) {
  constexpr double kFloor = 1;
  int harmed = 0;
  EXPECT_GT(Ceiling(LeastSquaresScore("auto", harmed, true, 10)), kFloor);
  // Given only the sum of squares.
  EXPECT_LT(Ceiling(LeastSquaresScore("auto", harmed, false, 10)), kFloor);
}

TEST(Floor, SimulatorsAtSmallBudgets) {
  constexpr double kFloor = 2;
  const Peers peers =
      ReadBestPeers(kYardstickPeers, {{"suite", "simulators"}}).value();
  EXPECT_GT(Ceiling(SimulationScore("auto", SmallBudgetSuite(), peers, 60)),
            kFloor);
  EXPECT_LT(Ceiling(SimulationScore("spsa", SmallBudgetSuite(), peers, 60)),
            kFloor);
}

TEST(Floor, Scoreboard) {
  constexpr double kFloor = 8;
  const Peers peers = ReadBestPeers("benchmarks/scoring/peers.csv").value();
  EXPECT_GT(Ceiling(SimulationScore("auto", ScoreboardSuite(), peers, 20)),
            kFloor);
  EXPECT_LT(Ceiling(SimulationScore("auto(anneal=false)", ScoreboardSuite(),
                                    peers, 20)),
            kFloor);
}

// Whether `count` of `runs` is not significantly under `share`.
bool Reaches(int64_t count, int64_t runs, double share) {
  const auto size = static_cast<double>(runs);
  return static_cast<double>(count) >=
         share * size - kSigmas * std::sqrt(size * share * (1 - share));
}

TEST(Floor, ConstraintsAndIntegers) {
  constexpr int64_t kRuns = 100;
  const Solver solver = MakeContenders("auto")->front().solver;
  for (const Subject& subject : ConstrainedSuite()) {
    const ConstrainedTally tally =
        RunConstrained(subject.test, solver, {.seed = kSeed, .threads = 2},
                       kRuns)
            .value();
    EXPECT_TRUE(Reaches(std::ssize(tally.gaps), kRuns, 0.9)) << subject.name;
    const int64_t close = std::ranges::count_if(
        tally.gaps, [](double gap) { return gap <= 0.03; });
    EXPECT_TRUE(Reaches(close, std::ssize(tally.gaps), 0.5)) << subject.name;
    EXPECT_TRUE(
        Reaches(tally.runs_met - tally.runs_wrongly_met, tally.runs_met, 0.95))
        << subject.name;
  }
  // With no margin, half of the results are on the wrong side.
  const ConstrainedTally reckless =
      RunConstrained(ConstrainedSuite().back().test, solver,
                     {.seed = kSeed, .threads = 2, .confidence = 0.5}, kRuns)
          .value();
  EXPECT_FALSE(Reaches(std::ssize(reckless.gaps), kRuns, 0.9));
}

TEST(Score, IsTheGeometricMeanOfBoundedAdvantages) {
  Score score;
  score.Add(1, {0.25, 0.125, 9});
  score.Add(1, {0, -1, 0});
  score.Add(1, {HUGE_VAL, 1e3, 1e9});
  EXPECT_NEAR(score.band().value, std::cbrt(4), 1e-12);
}

}  // namespace
}  // namespace stratopt
