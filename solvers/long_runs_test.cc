// Continued runs, outages, batches and warm starts.

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <vector>

#include "stratopt/solvers/auto/auto.h"
#include "stratopt/solvers/catalogue.h"
#include "stratopt/solvers/testing.h"

namespace stratopt {
namespace {

using ::testing::HasSubstr;
using Point = std::span<const double>;

// Bowls with their minima at 1, for each kind of noise that `auto` tells apart.
enum class Kind { kNone, kSmooth, kRough, kIndependent };
constexpr std::array kKinds = {Kind::kNone, Kind::kSmooth, Kind::kRough,
                               Kind::kIndependent};

Problem BowlWith(Kind kind, bool constrained = false) {
  Problem problem = {.objective =
                         [=](Point x, Scenario& scenario) {
                           const double z = scenario.stream().Normal();
                           if (kind == Kind::kSmooth) {
                             return Bowl(x) + z * (x[0] - x[1]) +
                                    scenario.stream().Normal() * x[1];
                           }
                           if (kind == Kind::kRough) {
                             return Bowl(x) +
                                    std::sin(40 * x[0] + 70 * x[1] + 100 * z);
                           }
                           return Bowl(x) + (kind == Kind::kNone ? 0 : z);
                         },
                     .start = {6, -3},
                     .noise = kind == Kind::kIndependent ? Noise::kIndependent
                                                         : Noise::kCommon};
  if (constrained) problem.constraints = {"x1 + x2 <= 4"};
  return problem;
}

std::string NewJournal() {
  const std::string path = testing::TempDir() + "/long_runs.journal";
  std::filesystem::remove(path);
  return path;
}

// It counts its calls, and can be cancelled or made to fail after some.
struct Counted {
  explicit Counted(const Problem& given) : problem(given) {
    problem.objective = [this, given](Point x, Scenario& scenario) {
      if (++calls == cancel_at) cancel = true;
      return calls > down_after ? scenario.Fail("no licence")
                                : given.objective(x, scenario);
    };
  }

  Problem problem;
  std::atomic<int64_t> calls = 0;
  int64_t cancel_at = -1;
  int64_t down_after = kMaxBudget;
  std::atomic<bool> cancel = false;
};

TEST(Continuing, EverySolverGoesOnAndPaysForNoCallTwice) {
  for (const Recipe<Solver>& recipe : SolverCatalogue()) {
    SCOPED_TRACE(recipe.name);
    const Solver solver = *recipe.make();
    Counted run(BowlWith(Kind::kIndependent));
    Options options = {.budget = 300, .journal = {NewJournal()}};
    const Result first = Minimize(run.problem, solver, options).value();
    options.budget = 3000;
    const Result second = Minimize(run.problem, solver, options).value();
    EXPECT_EQ(second.oracle_calls, run.calls);
    EXPECT_GT(second.oracle_calls, 2 * first.oracle_calls);
    EXPECT_LE(second.oracle_calls, 3000);
    EXPECT_GT(second.replayed_calls, 0.7 * first.oracle_calls);
    EXPECT_LT(Bowl(second.x), 1);
    EXPECT_EQ(Minimize(run.problem, solver, options)->x, second.x);
    options.budget = 300;
    EXPECT_EQ(Minimize(run.problem, solver, options)->estimate, first.estimate);
    EXPECT_EQ(second.oracle_calls, run.calls);
  }
}

TEST(Continuing, ABudgetThatHardlyGrowsKeepsTheResultAndATinyOneStartsAtLast) {
  Counted run(BowlWith(Kind::kIndependent));
  Options options = {.budget = 3, .journal = {NewJournal()}};
  EXPECT_EQ(Minimize(run.problem, Auto(), options)->x, run.problem.start);
  options.budget = 400;
  const Result result = Minimize(run.problem, Auto(), options).value();
  EXPECT_LT(Bowl(result.x), 1);
  options.budget = 402;
  const Result same = Minimize(run.problem, Auto(), options).value();
  EXPECT_EQ(same.estimate, result.estimate);
  EXPECT_THAT(same.message, HasSubstr("grew too little"));
  EXPECT_EQ(run.calls, result.oracle_calls);
}

TEST(Outage, StopsTheRunEarlyAndARetryMendsIt) {
  for (const Recipe<Solver>& recipe : SolverCatalogue()) {
    SCOPED_TRACE(recipe.name);
    const Solver solver = *recipe.make();
    Counted run(BowlWith(Kind::kIndependent));
    const Result unbroken =
        Minimize(run.problem, solver, {.budget = 1000}).value();
    run.calls = 0;
    run.down_after = 19;
    Options options = {.budget = 1000, .journal = {NewJournal()}};
    const Result stopped = Minimize(run.problem, solver, options).value();
    EXPECT_TRUE(stopped.outage);
    EXPECT_LT(stopped.oracle_calls, 150);
    run.down_after = kMaxBudget;
    options.journal.retry_failed = true;
    EXPECT_EQ(Minimize(run.problem, solver, options)->x, unbroken.x);
    options.journal.retry_failed = false;
    EXPECT_EQ(Minimize(run.problem, solver, options)->failed_calls, 0);
  }
}

TEST(Outage, ARetryAfterTheRunWentOnPaysOnlyForTheFailures) {
  Counted run(BowlWith(Kind::kIndependent));
  run.down_after = 19;
  Options options = {.budget = 1000, .journal = {NewJournal()}};
  const Result stopped = Minimize(run.problem, Auto(), options).value();
  run.down_after = kMaxBudget;
  const Result replayed = Minimize(run.problem, Auto(), options).value();
  EXPECT_FALSE(replayed.outage);
  EXPECT_EQ(replayed.replayed_failures, stopped.failed_calls);
  options.journal.retry_failed = true;
  EXPECT_LT(Bowl(Minimize(run.problem, Auto(), options)->x), 0.1);
  EXPECT_LE(run.calls, 1000 + stopped.failed_calls);
}

TEST(Batches, TheResultDependsNeitherOnThreadsNorOnInterruptions) {
  for (const Kind kind : kKinds) {
    for (const bool constrained : {false, true}) {
      SCOPED_TRACE(2 * static_cast<int>(kind) + constrained);
      Counted run(BowlWith(kind, constrained));
      const Result expected =
          Minimize(run.problem, Auto(), {.budget = 700, .batch = 8}).value();
      EXPECT_EQ(run.calls, expected.oracle_calls);
      EXPECT_LT(Bowl(expected.x), kind == Kind::kNone ? 1e-10 : 0.5);
      run.calls = 0;
      const Options options = {.budget = 700,
                               .threads = 5,
                               .cancel = &run.cancel,
                               .journal = {NewJournal()},
                               .batch = 8};
      for (run.cancel_at = 50; run.cancel_at < 700; run.cancel_at += 97) {
        Minimize(run.problem, Auto(), options).IgnoreError();
        run.cancel = false;
      }
      const Result result = Minimize(run.problem, Auto(), options).value();
      EXPECT_EQ(result.x, expected.x);
      EXPECT_EQ(result.estimate, expected.estimate);
      // Each of the seven resumed runs checks its model, if that can be done.
      EXPECT_EQ(run.calls,
                expected.oracle_calls + (kind == Kind::kIndependent ? 0 : 7));
    }
  }
}

TEST(Batches, MostCallsComeInWholeBatchesAtAnyBudget) {
  for (const Kind kind : kKinds) {
    for (const bool constrained : {false, true}) {
      for (const int64_t budget : {100, 1000}) {
        Problem problem = BowlWith(kind, constrained);
        int64_t in_batches = 0;
        problem.batch_objective = [&](std::span<Call> calls) {
          for (Call& call : calls) {
            call.value = problem.objective(call.x, call.scenario);
          }
          if (calls.size() >= 8) in_batches += std::ssize(calls);
        };
        const Result result =
            Minimize(problem, Auto(), {.budget = budget, .batch = 8}).value();
        EXPECT_LE(result.oracle_calls, budget);
        EXPECT_GT(2 * in_batches, result.oracle_calls)
            << static_cast<int>(kind) << constrained << " " << budget;
      }
    }
  }
}

TEST(Batches, AnExceptionReachesTheCallerWhileCallsAreUnderWay) {
  Problem problem = BowlWith(Kind::kIndependent);
  std::atomic<int> calls = 0;
  problem.objective = [&, objective = problem.objective](Point x,
                                                         Scenario& scenario) {
    if (++calls == 400) throw std::domain_error("mine");
    return objective(x, scenario);
  };
  EXPECT_THROW(
      Minimize(problem, Auto(), {.budget = 900, .threads = 4, .batch = 8})
          .IgnoreError(),
      std::domain_error);
}

std::vector<EarlierCall> CallsOfARun(Problem problem, int64_t budget,
                                     uint64_t seed) {
  std::vector<EarlierCall> calls;
  problem.objective = [&, objective = problem.objective](Point x,
                                                         Scenario& scenario) {
    calls.push_back(
        {{x.begin(), x.end()}, {objective(x, scenario)}, scenario.seed()});
    return calls.back().outputs[0];
  };
  Minimize(problem, Auto(), {.budget = budget, .seed = seed}).IgnoreError();
  return calls;
}

TEST(WarmStart, AnEarlierRunsCallsBeatStartingAfresh) {
  constexpr int kRuns = 120;
  for (const Kind kind : {Kind::kSmooth, Kind::kRough, Kind::kIndependent}) {
    const Problem problem = BowlWith(kind);
    int wins = 0;
    for (uint64_t seed = 0; seed < kRuns; ++seed) {
      Options options = {.budget = 25, .seed = seed};
      const double alone = Bowl(Minimize(problem, Auto(), options)->x);
      options.warm_start = CallsOfARun(problem, 400, seed);
      wins += Bowl(Minimize(problem, Auto(), options)->x) < alone ? 1 : 0;
    }
    EXPECT_TRUE(Most(wins, kRuns)) << static_cast<int>(kind) << ": " << wins;
  }
}

TEST(WarmStart, ScatteredCallsLeadToTheDeeperBasin) {
  for (const bool constrained : {false, true}) {
    Problem problem = BowlWith(Kind::kNone, constrained);
    const auto height = [](Point x) {
      return -std::min(Bowl(x), 5 + std::hypot(x[0] - 6, x[1] + 3));
    };
    problem.objective = [=](Point x, Scenario&) { return height(x); };
    problem.sense = Sense::kMaximize;
    Options options = {.budget = 30};
    Stream stream(0);
    for (int i = 0; i < 100; ++i) {
      const std::vector x = {stream.Uniform(-4, 7), stream.Uniform(-4, 7)};
      options.warm_start.push_back({x, {height(x)}});
    }
    EXPECT_LT(Bowl(Minimize(problem, Auto(), options)->x), 1e-3) << constrained;
  }
}

TEST(WarmStart, CallsOfAnotherFunctionDoNotBecomeTheAnswer) {
  for (const Kind kind : kKinds) {
    for (const bool constrained : {false, true}) {
      Problem other = BowlWith(kind);
      other.objective = [objective = other.objective](Point x,
                                                      Scenario& scenario) {
        return objective(std::vector{x[0] + 9, x[1] + 9}, scenario) - 100;
      };
      const Result result =
          Minimize(BowlWith(kind, constrained), Auto(),
                   {.budget = 800, .warm_start = CallsOfARun(other, 200, 0)})
              .value();
      EXPECT_LT(Bowl(result.x), 1) << static_cast<int>(kind) << constrained;
    }
  }
}

// The old minimum is still far better than the start, so only its slopes give
// it away.
TEST(WarmStart, ManyCallsOfAnEditedModelDoNotHoldTheSearchBack) {
  constexpr int kRuns = 40;
  for (const Kind kind : {Kind::kSmooth, Kind::kIndependent}) {
    Problem old = BowlWith(kind);
    old.objective = [objective = old.objective](Point x, Scenario& scenario) {
      return objective(std::vector{x[0] + 2, x[1] + 1}, scenario);
    };
    const std::vector<EarlierCall> calls = CallsOfARun(old, 3000, 0);
    int good = 0;
    for (uint64_t seed = 0; seed < kRuns; ++seed) {
      good += Bowl(Minimize(BowlWith(kind), Auto(),
                            {.budget = 300, .seed = seed, .warm_start = calls})
                       ->x) < 0.2
                  ? 1
                  : 0;
    }
    EXPECT_TRUE(Most(good, kRuns)) << static_cast<int>(kind) << ": " << good;
  }
}

TEST(WarmStart, BadInputIsRefusedByName) {
  Problem problem = BowlWith(Kind::kNone);
  problem.lower = {-5};
  EXPECT_THAT(
      Minimize(problem, Auto(), {.budget = 50, .warm_start = {{{1}, {2}}}}),
      FailsWith("call 1 has 1 variables"));
  EXPECT_THAT(
      Minimize(problem, Auto(),
               {.budget = 50, .warm_start = {{{1, -6}, {2}}, {{1, 1}, {NAN}}}}),
      FailsWith("outside the bounds"));
  EXPECT_LT(Bowl(Minimize(problem, Auto(),
                          {.budget = 50, .warm_start = {{{1, 2}, {1}}}})
                     ->x),
            1e-6);
  const Solver other = *FindSolver("gdds")->make();
  EXPECT_THAT(
      Minimize(problem, other, {.budget = 50, .warm_start = {{{1, 2}, {1}}}}),
      FailsWith("gdds: it cannot take a warm start"));
  EXPECT_THAT(Minimize(problem, other, {.budget = 50, .batch = 4}),
              FailsWith("a batch size"));
}

}  // namespace
}  // namespace stratopt
