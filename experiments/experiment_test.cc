#include "stratopt/experiments/experiment.h"

#include <cmath>
#include <stdexcept>

#include "stratopt/experiments/metrics.h"
#include "stratopt/experiments/variants.h"
#include "stratopt/solvers/testing.h"

namespace stratopt {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

TEST(StepCurve, HoldsEachValueUntilTheNextTime) {
  const StepCurve curve = {{0, 0.25, 1}, {1, 0.2, INFINITY}};
  EXPECT_EQ(curve.At(0.2), 1);
  EXPECT_EQ(curve.At(0.25), 0.2);
  EXPECT_DOUBLE_EQ(curve.Area(), 0.4);
  EXPECT_EQ(curve.FirstTimeBelow(0.5), 0.25);
  EXPECT_EQ(curve.FirstTimeBelow(0.2), INFINITY);
}

TEST(Quantile, CopesWithRunsThatNeverSolve) {
  EXPECT_EQ(Quantile({3, INFINITY, 1}, 0.5), 3);
  EXPECT_EQ(Quantile({3, INFINITY, 1}, 0.25), 2);
  EXPECT_EQ(Quantile({3, INFINITY}, 0.5), INFINITY);
  EXPECT_EQ(Quantile({INFINITY, INFINITY}, 0.5), INFINITY);
}

TEST(Bootstrap, IntervalsFromTwentyRunsCover) {
  constexpr int kTrials = 1500;
  Stream stream(1);
  RunningMoments means;
  RunningMoments medians;
  std::vector<double> values(20);
  for (int trial = 0; trial < kTrials; ++trial) {
    for (double& value : values) value = stream.Normal();
    const auto covers = [](const Band& band) {
      return band.low <= 0 && 0 <= band.high ? 1.0 : 0.0;
    };
    means.Add(covers(BootstrapMean(values)));
    medians.Add(covers(BootstrapMedian(values)));
  }
  std::cout << "coverage: mean " << means.mean() << ", median "
            << medians.mean() << "\n";
  EXPECT_NEAR(means.mean(), 0.95, kSigmas * std::sqrt(0.95 * 0.05 / kTrials));
  EXPECT_NEAR(medians.mean(), 0.95, kSigmas * std::sqrt(0.95 * 0.05 / kTrials));
}

Experiment Small(const Problem& problem, const char* solvers) {
  return {.problems = {{"bowl", {problem, 400, {1}}, 16}},
          .solvers = MakeContenders(solvers).value(),
          .macroreplications = 4,
          .checkpoints = 4};
}

TEST(Experiment, ScoresOnCommonScenariosWhateverTheThreads) {
  Experiment experiment =
      Small(WithNoise(Bowl, 1, {5}), "gdds,gdds(expand=2),spsa");
  const Outcome outcome = RunExperiment(experiment).value();
  experiment.threads = 3;
  const Outcome threaded = RunExperiment(experiment).value();
  const Metrics metrics(experiment, outcome);
  for (size_t i = 0; i < outcome.runs.size(); ++i) {
    EXPECT_NEAR(metrics.Gap(outcome.runs[i]), Bowl(outcome.runs[i].x), 1e-12);
    EXPECT_NEAR(metrics.Gap(outcome.runs[i], 0), 16, 1e-12);
    EXPECT_EQ(outcome.runs[i].objective.values,
              threaded.runs[i].objective.values);
  }
  // The first two are one solver, and so share their streams and their rank.
  EXPECT_EQ(metrics.Gaps(0, 0), metrics.Gaps(0, 1));
  EXPECT_EQ(metrics.cell(0, 0).rank, metrics.cell(0, 1).rank);
  EXPECT_EQ(metrics.DifferenceProfile(0, 1)[2].high, 0);
}

TEST(Experiment, OneFailedRunDoesNotLoseTheOthers) {
  int calls = 0;
  const auto throwing = [&](std::span<const double> x) {
    return ++calls == 100 ? throw std::runtime_error("oops") : Bowl(x);
  };
  const Experiment experiment = Small(WithNoise(throwing, 0.01, {5}), "gdds");
  const Outcome outcome = RunExperiment(experiment).value();
  EXPECT_THAT(outcome.runs[0].error, HasSubstr("oops"));
  const Metrics metrics(experiment, outcome);
  EXPECT_EQ(metrics.cell(0, 0).failed_runs, 1);
  EXPECT_EQ(metrics.Solvability(0).back().value, 0.75);
}

TEST(Metrics, MatchAWorkedExampleOfMaximisingWithNoKnownOptimum) {
  Experiment experiment = Small({.sense = Sense::kMaximize}, "gdds,spsa");
  experiment.macroreplications = 1;
  experiment.checkpoints = 2;
  Outcome outcome = {{{.solver = 0, .objective = {{0, 0.5, 1}, {NAN, 4, 6}}},
                      {.solver = 1, .objective = {{0, 0.5, 1}, {NAN, 10, 9}}}},
                     {{2, 2, false}}};
  Complete(experiment, outcome);
  const Metrics metrics(experiment, outcome);
  EXPECT_THAT(metrics.Progress(outcome.runs[0]).values,
              ElementsAre(1, 0.75, 0.5));
  EXPECT_EQ(metrics.cell(0, 0).mean_area.value, 0.875);
  EXPECT_EQ(metrics.cell(0, 0).median_solve_time.value, INFINITY);
  EXPECT_EQ(metrics.cell(0, 1).median_solve_time.value, 0.5);
  EXPECT_EQ(metrics.DifferenceProfile(0, 1)[1].value, -1);
  EXPECT_THAT(metrics.Ranking(), ElementsAre(1, 0));
}

TEST(Variants, NameTheirMistakes) {
  EXPECT_THAT(MakeContenders("gdds,gdds"), FailsWith("twice"));
  EXPECT_THAT(MakeContenders("gdds(expand=1"), FailsWith("of the form"));
  EXPECT_THAT(MakeContenders("gdds(tau=1),stomads"),
              FailsWith("gdds(tau=1): unknown option"));
  EXPECT_EQ(MakeContenders("gdds(expand=1,sampler=lhs),kw")->at(0).sampler,
            Sampler::kLatinHypercube);
}

}  // namespace
}  // namespace stratopt
