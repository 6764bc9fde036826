#include "stratopt/solvers/evaluation/evaluator.h"

#include <array>
#include <atomic>
#include <chrono>
#include <cmath>
#include <thread>
#include <vector>

#include "stratopt/base/testing.h"
#include "stratopt/sampling/marginal.h"
#include "stratopt/solvers/journal/journal.h"

namespace stratopt {
namespace {

using ::testing::ElementsAre;
using Point = std::span<const double>;

struct Fixture {
  explicit Fixture(Problem given, int64_t budget = 100000,
                   Sampler sampler = Sampler::kStratified)
      : problem(std::move(given)),
        space(problem, problem.start, true),
        evaluator(problem, space, {.budget = budget, .sampler = sampler}) {}

  std::array<Sample, 2> Pair() {
    const Scenarios shared = evaluator.NewScenarios();
    return {evaluator.NewSample(Vector::Zero(1), shared),
            evaluator.NewSample(Vector::Ones(1), shared)};
  }

  Problem problem;
  SearchSpace space;
  Evaluator evaluator;
};

Problem Additive(Noise noise) {
  return {.objective =
              [](Point x, Scenario& scenario) {
                return x[0] + scenario.input(1) + scenario.stream().Normal();
              },
          .start = {0},
          .inputs = Independent({Uniform(0, 1), Normal(0, 1)}),
          .noise = noise};
}

TEST(Evaluator, CommonNoiseCancelsHoweverTheSamplesGrew) {
  Fixture run(Additive(Noise::kCommon));
  std::array<Sample, 2> samples = run.Pair();
  ASSERT_TRUE(run.evaluator.Grow(samples[0], 5));
  ASSERT_TRUE(run.evaluator.Grow(samples, 16384));
  EXPECT_NEAR(Difference(samples[1], samples[0]).mean, 1, 1e-12);
  EXPECT_LT(Difference(samples[1], samples[0]).variance, 1e-24);
}

// The first call ends only once a later batch has been made whole.
TEST(Evaluator, ASlowCallDoesNotHoldUpTheBatchesBehindIt) {
  std::atomic<int> done = 0;
  const Problem problem = {.objective =
                               [&](Point x, Scenario&) {
                                 while (x[0] == 0 && done < 20) {
                                   std::this_thread::yield();
                                 }
                                 ++done;
                                 return x[0] == 2 ? NAN : x[0];
                               },
                           .start = {0}};
  const SearchSpace space(problem, problem.start, false);
  Evaluator evaluator(problem, space, {.budget = 22, .threads = 3});
  const auto submit = [&](double x, int64_t size) {
    const auto request = std::make_shared<internal::Request>();
    request->held = {evaluator.NewSample(Vector::Constant(1, x))};
    request->batch = GrowthsOf(request->held, size);
    evaluator.Submit(request);
    return request;
  };
  const std::array requests = {submit(0, 1), submit(1, 10), submit(2, 10)};
  EXPECT_EQ(submit(3, 2)->state, internal::Request::State::kRefused);
  EXPECT_EQ(evaluator.calls(), 21);
  evaluator.Next();
  EXPECT_THAT(requests[0]->held[0].values, ElementsAre(0));
  evaluator.Next();
  EXPECT_EQ(requests[1]->held[0].moments.mean(), 1);
  EXPECT_EQ(requests[2]->state, internal::Request::State::kUnderWay);
  EXPECT_EQ(evaluator.failed_calls(), 0);
  evaluator.Next();
  EXPECT_EQ(evaluator.failed_calls(), 10);
}

TEST(Evaluator, IndependentNoiseIsNeverShared) {
  Fixture run(Additive(Noise::kIndependent), 2048, Sampler::kIid);
  std::array<Sample, 2> samples = run.Pair();
  ASSERT_TRUE(run.evaluator.Grow(samples, 1024));
  RunningMoments gaps;
  for (int i = 0; i < 1024; ++i) {
    gaps.Add(samples[1].values[i] - samples[0].values[i]);
  }
  EXPECT_NEAR(gaps.variance(), 4, kSigmas * 4 * std::sqrt(2.0 / 1024));
}

TEST(Evaluator, RefusesAWholeBatchThatDoesNotFit) {
  Fixture run(Additive(Noise::kCommon), 15);
  std::array<Sample, 2> samples = run.Pair();
  EXPECT_FALSE(run.evaluator.Grow(samples, 8));
  EXPECT_EQ(run.evaluator.calls(), 0);
  EXPECT_EQ(samples[0].size(), 0);
}

TEST(Evaluator, DetectsWhetherTheSeedIsHonouredAndChargesForIt) {
  Fixture honoured(Additive(Noise::kDetect));
  honoured.evaluator.TryStart();
  EXPECT_TRUE(honoured.evaluator.noise().common());
  EXPECT_EQ(honoured.evaluator.calls(), 2);

  Stream own(0);
  Fixture ignored({.objective = [&](Point, Scenario&) { return own.Normal(); },
                   .start = {0},
                   .noise = Noise::kDetect});
  ignored.evaluator.TryStart();
  EXPECT_FALSE(ignored.evaluator.noise().common());
}

// Slow enough to be shared, and with failures, so that every lock is used.
TEST(Evaluator, ThreadsChangeNeitherValuesNorCountsNorTheJournal) {
  const Problem problem = {
      .objective =
          [](Point x, Scenario& scenario) {
            std::this_thread::sleep_for(std::chrono::microseconds(30));
            return scenario.seed() % 9 == 0
                       ? scenario.Fail(std::to_string(scenario.seed()))
                       : x[0] + scenario.stream().Normal();
          },
      .start = {0}};
  const SearchSpace space(problem, problem.start, true);
  const auto run = [&](int64_t threads, const char* file) {
    const auto journal = Journal::Open(testing::TempDir() + file, {}).value();
    Evaluator evaluator(
        problem, space,
        {.budget = 2000, .threads = threads, .journal = journal.get()});
    Sample sample = evaluator.NewSample(space.start());
    for (int size = 1; size < 2000; size += 1 + size / 8) {
      EXPECT_TRUE(evaluator.Grow(sample, size));
    }
    const Evaluation evaluation = evaluator.Describe(sample.estimate());
    EXPECT_EQ(evaluation.replayed_calls, evaluation.stored_calls);
    return std::tuple(evaluation.estimate, evaluation.failed_calls,
                      evaluation.first_failure);
  };
  const auto expected = run(1, "/alone");
  EXPECT_EQ(run(4, "/shared"), expected);
  EXPECT_EQ(run(2, "/shared"), expected);
}

void Add(internal::Archive& archive, double x, int64_t scenario, double value) {
  archive.Add(Vector{{x}}, scenario, {&value, 1});
}

TEST(Archive, CountsEachCallOnceAndAnAccidentNotAtAll) {
  Fixture run(Additive(Noise::kCommon));
  internal::Archive archive(run.evaluator.goal(), /*bounded=*/true);
  Add(archive, 1, 7, 10);
  Add(archive, 2, 7, 50);
  Add(archive, 1, 7, 10);
  Add(archive, 1, 8, NAN);
  Add(archive, 1, 9, NAN);
  Add(archive, 1, 9, 14);
  const internal::DesignPoint point = archive.PointAt(Vector{{1}}).value();
  EXPECT_EQ(point.calls, 2);
  EXPECT_EQ(point.means[0], 12);
  EXPECT_EQ(point.variances[0], 8);
  EXPECT_EQ(point.failures, 1);
  const internal::Archive::Entry& entry = *archive.Find(Vector{{1}});
  EXPECT_EQ(archive.OnScenario(entry, 9)->means[0], 14);
  EXPECT_FALSE(archive.OnScenario(entry, 3).has_value());
  EXPECT_EQ(archive.Find(Vector{{3}}), nullptr);
  EXPECT_THAT(archive.History(0).points, ElementsAre(1, 2, 1, 1, 1, 1));
}

TEST(Archive, PutsInOneBlockOnlyCallsThatSharedTheirScenarios) {
  Fixture run(Additive(Noise::kCommon));
  internal::Archive archive(run.evaluator.goal(), /*bounded=*/true);
  Add(archive, 1, 7, 10);
  Add(archive, 2, 7, 20);
  Add(archive, 1, 8, 30);
  const internal::Design design = archive.PointsByScenarios();
  ASSERT_EQ(design.size(), 3);
  EXPECT_EQ(design[0].block, design[1].block);
  EXPECT_NE(design[2].block, design[0].block);
  EXPECT_EQ(design[2].means[0], 30);
}

TEST(Archive, LetsAGoalReadAllOfAPointsCallsTogether) {
  Fixture run({.objective = [](Point, Scenario&) { return 0.0; },
               .start = {0},
               .outputs = {"cost", "served"},
               .objective_expression = "cost / served"});
  internal::Archive archive(run.evaluator.goal(), /*bounded=*/true);
  archive.Add(Vector{{0}}, 1, std::array{6.0, 1.0});
  archive.Add(Vector{{0}}, 2, std::array{6.0, 3.0});
  // The mean of the two calls' own ratios is 4.
  EXPECT_DOUBLE_EQ(archive.PointAt(Vector{{0}})->means[0], 3);
}

TEST(Archive, DropsItsEarliestCallsAndStillFindsTheRest) {
  Fixture run(Additive(Noise::kCommon));
  internal::Archive archive(run.evaluator.goal(), /*bounded=*/true);
  constexpr int kCalls = 300000;
  for (int i = 0; i < kCalls; ++i) Add(archive, i, i, -i);
  const CallHistory history = archive.History(0);
  EXPECT_GT(history.dropped, 0);
  EXPECT_EQ(history.dropped + history.size(), kCalls);
  EXPECT_EQ(history.x(0)[0], history.dropped);
  EXPECT_EQ(archive.Find(Vector{{0}}), nullptr);
  EXPECT_EQ(archive.PointAt(Vector{{200000}})->means[0], -200000);
}

TEST(SearchSpace, DropsFixedVariablesAndRescalesOnlyOutliers) {
  const Problem problem = {.start = {0.1, 7, 1000.1, 2, 1},
                           .lower = {0, 7, 500, 0, -1e30},
                           .upper = {10, 7, 20000, 3, 1e30}};
  const SearchSpace space(problem, problem.start, /*rescale=*/true);
  EXPECT_EQ(space.length(), 10);
  EXPECT_THAT(space.start(), ElementsAre(0.1, 1000.1 / 2048, 2, 8));
  EXPECT_EQ(space.ToProblem(space.start()), problem.start);
}

}  // namespace
}  // namespace stratopt
