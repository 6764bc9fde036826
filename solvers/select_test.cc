#include "stratopt/solvers/select.h"

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "stratopt/solvers/testing.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;
using Candidates = std::vector<std::vector<double>>;
using testing::ElementsAre;

constexpr int kRuns = 30;

Candidates Numbers(size_t count) {
  Candidates candidates(count);
  for (size_t k = 0; k < count; ++k) candidates[k] = {static_cast<double>(k)};
  return candidates;
}

TEST(Select, SpendsItsCallsOnTheLeaders) {
  int64_t calls = 0;
  const Problem problem = WithNoise(
      [&](Point x) {
        ++calls;
        return x[0] / 2;
      },
      1, {});
  int right = 0;
  int focused = 0;
  for (uint64_t seed = 0; seed < kRuns; ++seed) {
    calls = 0;
    const Selection found =
        Select(problem, Numbers(30), {.budget = 400, .seed = seed}).value();
    EXPECT_EQ(found.oracle_calls, calls);
    EXPECT_LE(calls, 400);
    EXPECT_EQ(found.contenders[0], found.index);
    right += found.index == 0 ? 1 : 0;
    focused +=
        found.candidates[0].calls > 4 * found.candidates[29].calls ? 1 : 0;
  }
  EXPECT_TRUE(Most(right, kRuns));
  EXPECT_TRUE(Most(focused, kRuns));
}

TEST(Select, SeesThroughCommonNoiseAndKeepsTheSense) {
  const Problem problem = {
      .objective =
          [](Point x, Scenario& scenario) {
            const double shared = 1000 * scenario.stream().Normal();
            return shared + x[0] * (1 + 0.1 * scenario.stream().Normal());
          },
      .sense = Sense::kMaximize};
  const Selection found = Select(problem, Numbers(2), {.budget = 60}).value();
  EXPECT_THAT(found.contenders, ElementsAre(1));
  EXPECT_EQ(found.termination, Termination::kConverged);
  const Change& difference = found.candidates[0].difference;
  EXPECT_LT(difference.standard_error, 0.1);
  EXPECT_NEAR(difference.estimate, -1, kSigmas * difference.standard_error);
}

TEST(Select, PassesOverThoseThatFailOrBreakALimit) {
  Problem problem = {
      .objective =
          [](Point x, Scenario& scenario) {
            scenario.SetOutputs({scenario.stream().Normal(-x[0], 0.1)});
            return x[0] == 3 ? NAN : scenario.stream().Normal(x[0], 0.1);
          },
      .noise = Noise::kIndependent,
      .outputs = {"cost", "wait"},
      .constraints = {"wait <= -2.5", "x1 >= 1"}};
  const Selection found = Select(problem, Numbers(7), {.budget = 400}).value();
  EXPECT_THAT(found.contenders, ElementsAre(4));
  EXPECT_EQ(found.candidates[0].calls, 0);
  for (size_t k = 0; k < 4; ++k) {
    EXPECT_EQ(found.candidates[k].verdict, Compliance::kBroken) << k;
  }

  problem.constraints = {"wait <= -20"};
  const Selection none = Select(problem, Numbers(7), {.budget = 400}).value();
  EXPECT_EQ(none.termination, Termination::kInfeasible);
  EXPECT_EQ(none.index, 6U);
}

TEST(Select, NeedsOneCallEachWithNoRandomness) {
  const Problem problem = {
      .objective = [](Point x, Scenario&) { return std::abs(x[0] - 7777); },
      .noise = Noise::kInputsOnly};
  const Selection found =
      Select(problem, Numbers(10000), {.budget = 10000}).value();
  EXPECT_THAT(found.contenders, ElementsAre(7777));
  EXPECT_EQ(found.estimate, 0);
}

TEST(Select, GivesUpOnASimulatorThatNeverWorks) {
  int calls = 0;
  const Problem problem = {.objective = [&](Point, Scenario& scenario) {
    ++calls;
    return scenario.Fail("no licence");
  }};
  EXPECT_THAT(Select(problem, Numbers(500), {.budget = 9000}),
              FailsWith("no licence"));
  EXPECT_LT(calls, 40);
}

TEST(Select, DoesNotDependOnTheThreads) {
  const Problem problem = WithNoise(Bowl, 3, {});
  const auto run = [&](int64_t threads) {
    return Select(problem, Numbers(6), {.budget = 200, .threads = threads})
        .value();
  };
  EXPECT_EQ(run(1).history.values, run(3).history.values);
}

TEST(Select, NamesWhatIsWrong) {
  const Problem problem = WithNoise(Bowl, 1, {});
  EXPECT_THAT(Select(problem, Numbers(40), {.budget = 50}),
              FailsWith("too small for 40 candidates; it must be at least 84"));
  EXPECT_THAT(Select(problem, Numbers(1), {.budget = 50}), FailsWith("from 2"));
  EXPECT_THAT(Select(problem, Candidates{{1}, {1, 2}}, {.budget = 50}),
              FailsWith("candidate 2"));
  EXPECT_THAT(Select(problem, Numbers(2), {.budget = 50, .target = 1}),
              FailsWith("target"));
}

TEST(Select, RefusesMoreOutputsThanItCanHold) {
  Problem problem = WithNoise(Bowl, 1, {});
  for (size_t i = 0; i < Problem::kMaxOutputs; ++i) {
    problem.outputs.push_back("y" + std::to_string(i));
  }
  EXPECT_THAT(Select(problem, Numbers(5000), {.budget = 100000}),
              FailsWith("too many to hold"));
}

std::vector<EarlierCall> CallsOf(const Result& result) {
  std::vector<EarlierCall> calls;
  const CallHistory& history = result.history;
  calls.reserve(history.size());
  for (size_t i = 0; i < history.size(); ++i) {
    calls.push_back({{history.x(i).begin(), history.x(i).end()},
                     {history.outputs(i).begin(), history.outputs(i).end()},
                     history.seeds[i]});
  }
  return calls;
}

TEST(Select, RulesOutMoreFromAWarmStart) {
  const Problem problem = WithNoise([](Point x) { return x[0] / 2; }, 1, {});
  int fewer = 0;
  int dropped = 0;
  for (uint64_t seed = 0; seed < kRuns; ++seed) {
    const Selection cold =
        Select(problem, Numbers(8), {.budget = 60, .seed = seed}).value();
    const Selection warm =
        Select(
            problem, Numbers(8),
            {.budget = 60,
             .seed = seed,
             .warm_start = CallsOf(Select(problem, Numbers(8),
                                          {.budget = 600, .seed = seed + kRuns})
                                       .value())})
            .value();
    EXPECT_LE(warm.oracle_calls, 60);
    fewer += warm.contenders.size() < cold.contenders.size() ? 1 : 0;
    dropped += warm.notes.empty() ? 0 : 1;
  }
  EXPECT_TRUE(Most(fewer, kRuns)) << fewer;
  EXPECT_TRUE(Most(kRuns - dropped, kRuns)) << dropped;
}

TEST(Select, DropsAWarmStartOfAnotherModel) {
  for (const double deviation : {0, 1}) {
    Problem before = WithNoise([](Point x) { return -x[0]; }, deviation, {});
    Problem now = WithNoise([](Point x) { return x[0]; }, deviation, {});
    if (deviation == 0) before.noise = now.noise = Noise::kInputsOnly;
    const Selection found =
        Select(now, Numbers(6),
               {.budget = 400,
                .warm_start = CallsOf(
                    Select(before, Numbers(6), {.budget = 600}).value())})
            .value();
    EXPECT_EQ(found.index, 0);
    EXPECT_THAT(found.notes,
                testing::Contains(testing::HasSubstr("contradict")));
  }
}

TEST(Select, ChecksOneCallOfAnExactWarmStart) {
  Problem problem = WithNoise([](Point x) { return x[0]; }, 0, {});
  problem.noise = Noise::kInputsOnly;
  const Selection first = Select(problem, Numbers(9), {.budget = 20}).value();
  const Selection more =
      Select(problem, Numbers(12), {.budget = 20, .warm_start = CallsOf(first)})
          .value();
  EXPECT_EQ(more.oracle_calls, 1 + 3);
  EXPECT_EQ(more.termination, Termination::kConverged);
}

// The others are just over the tolerance behind, which is the hardest case.
TEST(Select, StopsOnceNoneCanBeBetterByTheTolerance) {
  constexpr int kSeeds = 300;
  const Problem problem =
      WithNoise([](Point x) { return x[0] == 3 ? 0 : 0.51; }, 1, {});
  int wrong = 0;
  for (uint64_t seed = 0; seed < kSeeds; ++seed) {
    const Selection found =
        Select(problem, Numbers(5),
               {.budget = 100000, .seed = seed, .tolerance = 0.5})
            .value();
    EXPECT_NE(found.termination, Termination::kBudget);
    EXPECT_LT(found.oracle_calls, 5000);
    wrong += found.index == 3 ? 0 : 1;
  }
  EXPECT_LT(wrong, 0.05 * kSeeds);
  const Selection tied =
      Select(WithNoise([](Point) { return 0; }, 1, {}), Numbers(5),
             {.budget = 100000, .tolerance = 0.5})
          .value();
  EXPECT_EQ(tied.termination, Termination::kTolerance);
  EXPECT_LT(tied.oracle_calls, 10000);
}

}  // namespace

}  // namespace stratopt
