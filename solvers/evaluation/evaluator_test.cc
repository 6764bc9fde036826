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
