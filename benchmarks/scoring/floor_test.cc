// Floors under `auto`'s scores. Each suite's figure is a geometric mean over
// quick runs, and is set beside the one that is recorded here. A change that
// gains or loses over a fifth fails; record a gain by copying the new figure.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iostream>
#include <map>
#include <string>
#include <vector>

#include "stratopt/base/testing.h"
#include "stratopt/benchmarks/scoring/constrained.h"
#include "stratopt/benchmarks/scoring/least_squares.h"
#include "stratopt/benchmarks/scoring/peers.h"
#include "stratopt/benchmarks/scoring/score.h"
#include "stratopt/benchmarks/scoring/suites.h"
#include "stratopt/experiments/metrics.h"
#include "stratopt/sampling/estimate.h"
#include "stratopt/solvers/auto/auto.h"
#include "stratopt/solvers/auto/with_settings.h"

namespace stratopt {
namespace {

constexpr char kYardstickPeers[] = "benchmarks/scoring/yardstick_peers.csv";
constexpr char kScoreboardPeers[] = "benchmarks/scoring/peers.csv";
constexpr uint64_t kSeed = 500;

// The mean logarithm of the advantage, over runs on several problems.
class Figure {
 public:
  void Add(double peer_gap, const std::vector<double>& gaps) {
    RunningMoments logs;
    for (const double gap : gaps) logs.Add(std::log(Advantage(peer_gap, gap)));
    const auto runs = static_cast<double>(gaps.size());
    runs_ += runs;
    sum_ += runs * logs.mean();
    variance_ += runs * logs.variance();
  }

  // The limit is halfway to a loss of a third. There must be enough runs to put
  // that three standard errors away, so that such a loss does fail.
  void Expect(double recorded) const {
    const double limit = std::log(1.5) / 2;
    const double error = std::sqrt(variance_) / runs_;
    std::cout << "The figure is " << std::exp(sum_ / runs_)
              << ", with a relative error of " << error << ".\n";
    EXPECT_LT(3 * error, limit);
    EXPECT_NEAR(sum_ / runs_, std::log(recorded), limit);
  }

 private:
  double runs_ = 0;
  double sum_ = 0;
  double variance_ = 0;
};

// The slower a problem, the fewer its runs. With no `peers`, gaps are set
// against a thousandth of the start's.
Figure OfSimulations(const std::vector<Subject>& subjects, const Peers& peers,
                     int64_t runs,
                     const std::map<std::string, int64_t>& fewer = {}) {
  Figure figure;
  for (Subject subject : subjects) {
    subject.replications = std::max<int64_t>(8, subject.replications / 16);
    const Experiment experiment = {
        .problems = {subject},
        .solvers = {{"auto", Auto()}},
        .macroreplications =
            fewer.contains(subject.name) ? fewer.at(subject.name) : runs,
        .seed = kSeed,
        .checkpoints = 1};
    const Outcome outcome = RunExperiment(experiment).value();
    const Metrics metrics(experiment, outcome);
    figure.Add(peers.empty() ? 1e-3 * metrics.Gap(outcome.runs[0], 0)
                             : peers.at(subject.name).median_gap,
               metrics.Gaps(0, 0));
  }
  return figure;
}

// On the problems with few enough variables to be quick.
Figure OfLeastSquares(const std::string& peers_file, int64_t sweeps,
                      bool calibration, int64_t runs) {
  std::vector<MoreWildInstance> instances = MoreWildInstances();
  std::erase_if(instances, [](const MoreWildInstance& instance) {
    return instance.start.size() > 6;
  });
  Figure figure;
  double harmed = 0;
  double allowed = 0;
  for (const auto& [name, noise] : ResidualNoises()) {
    const Peers peers =
        ReadBestPeers(peers_file,
                      {{"noise", name}, {"budget", std::to_string(sweeps)}})
            .value();
    const auto results =
        RunLeastSquares(instances, {"auto", Auto()},
                        {noise, sweeps, calibration}, kSeed, runs, 1);
    for (size_t i = 0; i < instances.size(); ++i) {
      figure.Add(peers.at(instances[i].name).median_gap, Gaps(results[i]));
      for (const LeastSquaresRun& run : results[i]) {
        harmed += run.harm ? 1 : 0;
        allowed += calibration ? 1.0 / 100 : 1.0 / 500;
      }
    }
  }
  EXPECT_LE(harmed, allowed + kSigmas * std::sqrt(allowed));
  return figure;
}

TEST(Floor, LeastSquares) {
  OfLeastSquares(kYardstickPeers, 25, /*calibration=*/false, 8).Expect(2.15);
}

TEST(Floor, Calibration) {
  OfLeastSquares("benchmarks/scoring/calibration_peers.csv", 10,
                 /*calibration=*/true, 8)
      .Expect(3.17);
}

TEST(Floor, SmallBudget) {
  const Peers peers =
      ReadBestPeers(kYardstickPeers, {{"suite", "simulators"}}).value();
  OfSimulations(SmallBudgetSuite(), peers, 80).Expect(2.68);
}

TEST(Floor, Scoreboard) {
  OfSimulations(ScoreboardSuite(), ReadBestPeers(kScoreboardPeers).value(), 32,
                {{"facility_location", 12}, {"schittkowski", 2}})
      .Expect(12.7);
}

TEST(Floor, SeedOnly) {
  std::vector<Subject> subjects = ScoreboardSuite();
  for (Subject& subject : subjects) {
    subject.test.problem = GivenOnlyASeed(subject.test.problem);
  }
  OfSimulations(subjects, ReadBestPeers(kScoreboardPeers).value(), 48,
                {{"facility_location", 12}, {"schittkowski", 2}})
      .Expect(8.04);
}

TEST(Floor, Second) {
  OfSimulations(SecondSuite(), {}, 18, {{"variably_dimensioned", 4}})
      .Expect(4.13);
}

// Whether `count` of `runs` is not significantly under `share`.
bool Reaches(int64_t count, int64_t runs, double share) {
  const auto size = static_cast<double>(runs);
  return static_cast<double>(count) >=
         share * size - kSigmas * std::sqrt(size * share * (1 - share));
}

TEST(Floor, Constrained) {
  constexpr int64_t kRuns = 50;
  Figure figure;
  for (const Subject& subject : ConstrainedSuite()) {
    const ConstrainedTally tally =
        RunConstrained(subject.test, Auto(), {.seed = kSeed}, kRuns).value();
    EXPECT_TRUE(Reaches(std::ssize(tally.gaps), kRuns, 0.9)) << subject.name;
    EXPECT_TRUE(
        Reaches(tally.runs_met - tally.runs_wrongly_met, tally.runs_met, 0.95))
        << subject.name;
    // Integers often have no gap at all, which would swamp the rest.
    std::vector<double> gaps = tally.gaps;
    for (double& gap : gaps) {
      gap = std::max(gap, subject.name == "staffing" ? 0.01 : 0);
    }
    figure.Add(0.01, gaps);
  }
  figure.Expect(1.34);
}

// With no margin, half of the results are on the wrong side.
TEST(Floor, Margins) {
  constexpr int64_t kRuns = 50;
  // Its one constraint then has all of a risk of a half.
  const Solver solver =
      internal::AutoWithSettings({}, {.validation = {.risk_share = 1}});
  const ConstrainedTally reckless =
      RunConstrained(ConstrainedSuite().front().test, solver,
                     {.seed = kSeed, .confidence = 0.5}, kRuns)
          .value();
  EXPECT_FALSE(Reaches(std::ssize(reckless.gaps), kRuns, 0.9));
}

TEST(Floor, Arithmetic) {
  Score score;
  score.Add(1, {0.25, 0.125, 9});
  score.Add(1, {0, -1, 0});
  score.Add(1, {HUGE_VAL, 1e3, 1e9});
  EXPECT_NEAR(score.band().value, std::cbrt(4), 1e-12);
}

}  // namespace
}  // namespace stratopt
