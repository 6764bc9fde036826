// Inputs that have broken other optimizers. Every solver in the catalogue must
// handle every one.

#include <algorithm>
#include <atomic>
#include <cmath>
#include <future>
#include <stdexcept>
#include <string>
#include <vector>

#include "absl/strings/str_replace.h"
#include "stratopt/sampling/estimate.h"
#include "stratopt/sampling/marginal.h"
#include "stratopt/solvers/catalogue.h"
#include "stratopt/solvers/testing.h"

namespace stratopt {
namespace {

using ::testing::AnyOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using Point = std::span<const double>;

class EverySolver : public testing::TestWithParam<std::string> {
 protected:
  // Also checks what must hold in every run: the budget, the counts, the
  // bounds.
  static absl::StatusOr<Result> Solve(Problem problem, const Options& options) {
    std::atomic<int64_t> calls = 0;
    std::atomic<int64_t> strays = 0;
    const Problem original = problem;
    problem.objective = [&](Point x, Scenario& scenario) {
      ++calls;
      strays += ValidateAt(original, x, "x").ok() ? 0 : 1;
      return original.objective(x, scenario);
    };
    absl::StatusOr<Result> result =
        Minimize(problem, *FindSolver(GetParam())->make(), options);
    EXPECT_LE(calls, std::max<int64_t>(0, options.budget));
    EXPECT_EQ(strays, 0);
    if (result.ok()) {
      EXPECT_EQ(result->oracle_calls, calls);
      EXPECT_EQ(ValidateAt(original, result->x, "x"), absl::OkStatus());
      EXPECT_FALSE(result->message.empty());
    }
    return result;
  }

  static Problem Bounded(Problem problem, std::vector<double> lower,
                         std::vector<double> upper) {
    problem.lower = std::move(lower);
    problem.upper = std::move(upper);
    return problem;
  }

  // Has both declared inputs and a stream.
  static Problem Simulation() {
    return {.objective =
                [](Point x, Scenario& scenario) {
                  return std::pow(x[0] - scenario.input(0), 2) +
                         std::pow(x[1] - scenario.stream().Normal(1, 0.1), 2);
                },
            .start = {3, -2},
            .inputs = Independent({Normal(1, 0.1)})};
  }
};

TEST_P(EverySolver, LeavesABoundThatItStartsOn) {
  const auto square = [](Point x) { return x[0] * x[0]; };
  EXPECT_LT(
      Solve(Bounded(WithNoise(square, 0.01, {4}), {0}, {4}), {.budget = 2000})
          ->x[0],
      0.3);
}

TEST_P(EverySolver, ReachesAnOptimumOnABoundAndRestartsThere) {
  const auto sum = [](Point x) { return x[0] + x[1]; };
  Problem problem = Bounded(WithNoise(sum, 0.001, {0.7, 0.3}), {1e-4}, {1});
  problem.start = Solve(problem, {.budget = 3000})->x;
  EXPECT_LT(sum(problem.start), 0.02);
  EXPECT_LT(sum(Solve(problem, {.budget = 3000})->x), 0.02);
}

TEST_P(EverySolver, RefusesABadProblemNamingTheVariable) {
  const auto solve = [](const std::vector<double>& start,
                        std::vector<double> lower, std::vector<double> upper) {
    return Solve(
        Bounded(WithNoise(Bowl, 0, start), std::move(lower), std::move(upper)),
        {.budget = 100});
  };
  EXPECT_THAT(solve({0, 9}, {0}, {1}),
              FailsWith("variable 2: start (9) is outside"));
  EXPECT_THAT(solve({0, 0}, {0, 2}, {1}),
              FailsWith("variable 2: lower (2) is above"));
  EXPECT_THAT(solve({NAN}, {}, {}),
              FailsWith("variable 1: start must be finite"));
  EXPECT_THAT(solve({0, 0}, {}, {1, NAN}),
              FailsWith("variable 2: upper is NaN"));
  EXPECT_THAT(solve({0, 0, 0}, {0, 0}, {}), FailsWith("lower has 2 values"));
  EXPECT_THAT(solve({}, {}, {}), FailsWith("no variables"));
}

TEST_P(EverySolver, HoldsFixedVariables) {
  const Problem problem = WithNoise(Bowl, 0.01, {3, 4});
  const Result some =
      Solve(Bounded(problem, {3, -9}, {3, 9}), {.budget = 2000}).value();
  EXPECT_THAT(some.x, ElementsAre(3, testing::DoubleNear(1, 0.3)));
  const Result all =
      Solve(Bounded(problem, {3, 4}, {3, 4}), {.budget = 2000}).value();
  EXPECT_EQ(all.termination, Termination::kConverged);
  EXPECT_NEAR(all.estimate, 13, kSigmas * all.standard_error);
}

TEST_P(EverySolver, WorksWithOneVariable) {
  EXPECT_NEAR(Solve(WithNoise(Bowl, 0.01, {-2}), {.budget = 2000})->x[0], 1,
              0.3);
}

TEST_P(EverySolver, EndsCleanlyWithNothingToFindOrNoNoise) {
  const auto constant = [](Point) { return 7.0; };
  Problem declared_exact = WithNoise(Bowl, 0, {3, -2});
  declared_exact.noise = Noise::kInputsOnly;
  for (const Problem& problem :
       {WithNoise(Bowl, 0, {1, 1}), WithNoise(constant, 0, {1, 1}),
        WithNoise(Bowl, 0, {3, -2}), declared_exact}) {
    const Result result = Solve(problem, {.budget = 4000}).value();
    Scenario scenario(0, 0);
    EXPECT_EQ(result.estimate, problem.objective(result.x, scenario));
    EXPECT_EQ(result.standard_error, 0);
    EXPECT_THAT(
        result.estimate,
        AnyOf(7, testing::Lt(result.termination == Termination::kConverged
                                 ? 1e-4
                                 : 0.1)));
    EXPECT_THAT(result.termination,
                AnyOf(Termination::kConverged, Termination::kBudget));
    if (result.termination == Termination::kBudget) {
      EXPECT_GT(result.oracle_calls, 2000);
    }
  }
}

TEST_P(EverySolver, ReturnsTheStartOnATinyBudget) {
  const Problem problem = WithNoise(Bowl, 1, std::vector(10, 3.0));
  EXPECT_THAT(Solve(problem, {.budget = 0}), FailsWith("budget"));
  for (const int64_t budget : {1, 5}) {
    const Result result = Solve(problem, {.budget = budget}).value();
    EXPECT_EQ(result.x, problem.start);
    EXPECT_EQ(result.termination, Termination::kBudget);
    EXPECT_NEAR(result.estimate, 40, kSigmas);
  }
}

TEST_P(EverySolver, NeverOverspendsWhereverTheBudgetEnds) {
  for (int64_t budget = 1; budget < 400; budget += 1 + budget / 20) {
    EXPECT_TRUE(Solve(Simulation(), {.budget = budget}).ok()) << budget;
  }
}

TEST_P(EverySolver, TreatsAFailingHalfSpaceAsInfeasible) {
  for (const double failure : {std::nan(""), HUGE_VAL, -HUGE_VAL}) {
    const auto half = [=](Point x) { return x[0] < 2 ? failure : Bowl(x); };
    const Result result =
        Solve(WithNoise(half, 0.01, {4, 3}), {.budget = 4000}).value();
    EXPECT_GE(result.x[0], 2);
    // The start has 13, and the best feasible point 1.
    EXPECT_LT(Bowl(result.x), 3);
    EXPECT_NEAR(result.estimate, Bowl(result.x),
                kSigmas * result.standard_error);
    EXPECT_GT(result.failed_calls, 0);
  }
}

TEST_P(EverySolver, ConvergesDespiteRandomFailures) {
  for (const Noise noise : {Noise::kCommon, Noise::kIndependent}) {
    Problem problem = Simulation();
    problem.noise = noise;
    Stream accidents(1);
    int64_t failures = 0;
    problem.objective = [&, simulate = problem.objective](Point x,
                                                          Scenario& scenario) {
      if (accidents.Uniform() > 0.02) return simulate(x, scenario);
      ++failures;
      return scenario.Fail("accident");
    };
    const Result result = Solve(problem, {.budget = 5000}).value();
    EXPECT_LT(Bowl(result.x), 0.1);
    EXPECT_GT(failures, 0);
    EXPECT_EQ(result.failed_calls, failures);
    EXPECT_EQ(result.first_failure, "accident");
  }
}

TEST_P(EverySolver, GivesUpQuicklyIfEveryCallFails) {
  int calls = 0;
  const Problem problem = {.objective =
                               [&](Point, Scenario& scenario) {
                                 ++calls;
                                 return scenario.Fail("no licence");
                               },
                           .start = {0}};
  EXPECT_THAT(Solve(problem, {.budget = 100000}), FailsWith("no licence"));
  EXPECT_LE(calls, 10);
}

TEST_P(EverySolver, LooksNearbyIfCallsFailAtTheStart) {
  const auto open = [](Point x) {
    return x[0] > 0 ? std::pow(x[0] - 2, 2) : NAN;
  };
  const Result result =
      Solve(Bounded(WithNoise(open, 0.01, {0}), {0}, {}), {.budget = 3000})
          .value();
  EXPECT_NEAR(result.x[0], 2, 0.3);
  EXPECT_THAT(result.message, HasSubstr("calls failed at the start"));
  EXPECT_TRUE(std::isnan(result.improvement.estimate));
}

TEST_P(EverySolver, SaysSoIfEveryCallGaveTheSameValue) {
  const auto message = [](double deviation) {
    return Solve(WithNoise([](Point) { return 7.0; }, deviation, {1, 1}),
                 {.budget = 1000})
        ->message;
  };
  EXPECT_THAT(message(0), HasSubstr("every call gave the same value"));
  EXPECT_THAT(message(1), testing::Not(HasSubstr("same value")));
}

TEST_P(EverySolver, ReportsAnHonestImprovementInEitherSense) {
  constexpr int kSeeds = 200;
  // Student's t with the 15 degrees of freedom of 16 pairs.
  constexpr double kQuantile = 2.131;
  RunningMoments covered;
  RunningMoments errors;
  for (uint64_t seed = 0; seed < kSeeds; ++seed) {
    Problem problem = Simulation();
    const double sign = seed % 2 == 0 ? 1 : -1;
    if (sign < 0) problem.sense = Sense::kMaximize;
    // The last term is common to a pair, and would swamp an unpaired
    // difference.
    problem.objective = [=, simulate = problem.objective](Point x,
                                                          Scenario& scenario) {
      return sign * simulate(x, scenario) + scenario.stream(5).Normal(0, 100);
    };
    const Result result =
        Solve(problem, {.budget = 300, .seed = seed, .estimate_calls = 48})
            .value();
    const auto [estimate, error, interval] = result.improvement;
    covered.Add(std::abs(estimate - (13 - Bowl(result.x))) <= kQuantile * error
                    ? 1
                    : 0);
    errors.Add(error);
  }
  EXPECT_NEAR(covered.mean(), 0.95, kSigmas * std::sqrt(0.95 * 0.05 / kSeeds));
  EXPECT_LT(errors.mean(), 1);
}

TEST_P(EverySolver, DoesNotTakePairsThatAgreeByChanceForCertainty) {
  const Problem problem = {
      .objective =
          [](Point x, Scenario& scenario) {
            return std::floor(Bowl(x) + scenario.stream().Uniform());
          },
      .start = {4}};
  for (uint64_t seed = 0; seed < 20; ++seed) {
    // The start always gives 9, and the result mostly 0.
    const Result result =
        Solve(problem, {.budget = 600, .seed = seed, .estimate_calls = 30})
            .value();
    if (result.x != problem.start) {
      EXPECT_EQ(result.improvement.standard_error == 0,
                result.standard_error == 0)
          << seed;
    }
  }
}

TEST_P(EverySolver, StartsOnceAnyCallAtTheStartHasWorked) {
  int calls = 0;
  const auto flaky = [&](Point x) {
    return ++calls > 1 && calls < 20 ? NAN : Bowl(x);
  };
  Problem problem = WithNoise(flaky, 0.01, {3});
  problem.noise = Noise::kDetect;
  EXPECT_EQ(Solve(problem, {.budget = 1000}).status(), absl::OkStatus());
}

TEST_P(EverySolver, DoesNotClaimConvergenceOnceTheSimulatorHasDied) {
  int calls = 0;
  const auto dying = [&](Point x) { return ++calls > 30 ? NAN : Bowl(x); };
  const Result result =
      Solve(WithNoise(dying, 0.1, {30, 30}), {.budget = 3000}).value();
  EXPECT_EQ(result.termination, Termination::kFailures);
  EXPECT_THAT(result.message, HasSubstr("search's own"));
}

TEST_P(EverySolver, StaysFiniteOnAnUnboundedObjective) {
  const auto plane = [](Point x) { return x[0] - 2 * x[1]; };
  const auto dome = [](Point x) { return -Bowl(x); };
  for (const Problem& problem :
       {WithNoise(plane, 0.1, {0, 0}), WithNoise(dome, 0.1, {0, 0})}) {
    const Result result = Solve(problem, {.budget = 20000}).value();
    EXPECT_EQ(result.termination, Termination::kBudget) << result.message;
    EXPECT_TRUE(std::isfinite(result.estimate) &&
                std::isfinite(result.standard_error));
    EXPECT_LT(result.estimate, -5);
  }
}

TEST_P(EverySolver, DoesNotRunOffAfterAFewLuckyScenarios) {
  // Any three scenarios let five holdings gain without limit.
  const Problem problem = {.objective =
                               [](Point x, Scenario& scenario) {
                                 double gain = 0;
                                 for (const double holding : x) {
                                   gain += holding *
                                           scenario.stream().Normal(0.1, 0.4);
                                 }
                                 return std::exp(-gain);
                               },
                           .start = std::vector(5, 0.0)};
  for (uint64_t seed = 0; seed < 20; ++seed) {
    // The optimum is 0.625 for each.
    const Result result =
        Solve(problem, {.budget = 20000, .seed = seed}).value();
    for (const double holding : result.x) {
      EXPECT_LT(std::abs(holding), 10) << seed;
    }
  }
}

TEST_P(EverySolver, ReportsAnHonestEstimateOfPureNoise) {
  constexpr int kSeeds = 200;
  RunningMoments estimates;
  RunningMoments covered;
  for (uint64_t seed = 0; seed < kSeeds; ++seed) {
    const Result result = Solve(WithNoise([](Point) { return 0.0; }, 1, {0, 0}),
                                {.budget = 1000, .seed = seed})
                              .value();
    estimates.Add(result.estimate);
    covered.Add(std::abs(result.estimate) <= 2.01 * result.standard_error ? 1
                                                                          : 0);
  }
  EXPECT_NEAR(estimates.mean(), 0,
              kSigmas * estimates.estimate().standard_error());
  EXPECT_NEAR(covered.mean(), 0.95, kSigmas * std::sqrt(0.95 * 0.05 / kSeeds));
}

TEST_P(EverySolver, GivesTheSameBitsForASeedHoweverItRuns) {
  Problem problem = Simulation();
  // Slow enough for the threads to be used.
  problem.objective = [simulate = problem.objective](Point x,
                                                     Scenario& scenario) {
    double padding = 0;
    for (int i = 0; i < 1000; ++i) padding += scenario.stream(9).Uniform();
    return simulate(x, scenario) + 1e-9 * padding;
  };
  const auto bits = [&](uint64_t seed, int64_t threads) {
    const Result result =
        Solve(problem, {.budget = 1500, .seed = seed, .threads = threads})
            .value();
    return std::tuple(result.x, result.estimate, result.standard_error,
                      result.oracle_calls);
  };
  const auto expected = bits(0, 1);
  auto concurrent = std::async(std::launch::async, bits, 0, 1);
  EXPECT_EQ(bits(0, 2), expected);
  EXPECT_EQ(concurrent.get(), expected);
  EXPECT_NE(bits(1, 1), expected);

  problem.batch_objective = [simulate =
                                 problem.objective](std::span<Call> calls) {
    for (Call& call : calls) call.value = simulate(call.x, call.scenario);
  };
  EXPECT_EQ(Minimize(problem, *FindSolver(GetParam())->make(), {.budget = 1500})
                ->estimate,
            std::get<1>(expected));
}

TEST_P(EverySolver, ResumesFromAJournalWithTheSameBitsAndNoRepeatedCall) {
  const Solver solver = *FindSolver(GetParam())->make();
  int64_t calls = 0;
  int64_t crash_at = 0;
  Problem problem = Simulation();
  problem.objective = [&, simulate = problem.objective](Point x,
                                                        Scenario& scenario) {
    if (calls == crash_at) throw std::runtime_error("crash");
    ++calls;
    return scenario.seed() % 50 == 0 ? scenario.Fail("an\taccident\n")
                                     : simulate(x, scenario);
  };
  const Options options = {
      .budget = 1000,
      .journal = {.path = testing::TempDir() + "/" + GetParam(),
                  .check = false}};
  for (const int64_t moment : {0, 1, 77, 400}) {
    crash_at = moment;
    EXPECT_THROW(Minimize(problem, solver, options).IgnoreError(),
                 std::runtime_error);
  }
  crash_at = -1;
  const Result resumed = Minimize(problem, solver, options).value();
  EXPECT_EQ(calls, resumed.oracle_calls);
  EXPECT_EQ(resumed.replayed_calls, 400);
  const Result unbroken = Minimize(problem, solver, {.budget = 1000}).value();
  EXPECT_EQ(std::tie(resumed.x, resumed.estimate, resumed.failed_calls,
                     resumed.first_failure),
            std::tie(unbroken.x, unbroken.estimate, unbroken.failed_calls,
                     unbroken.first_failure));
}

TEST_P(EverySolver, StopsWhenTheObserverAsks) {
  IterationRecord last;
  const auto observer = [&](const IterationRecord& record) {
    last = record;
    return record.iteration == 2 ? Verdict::kStop : Verdict::kContinue;
  };
  const Result result =
      Solve(Simulation(), {.budget = 5000, .observer = observer}).value();
  EXPECT_EQ(result.termination, Termination::kStopped);
  EXPECT_EQ(result.iterations, 2);
  EXPECT_TRUE(last.is_final);
  EXPECT_EQ(
      std::tie(last.x, last.estimate, last.standard_error, last.oracle_calls),
      std::tie(result.x, result.estimate, result.standard_error,
               result.oracle_calls));
}

TEST_P(EverySolver, MakesNoCallAfterCancellation) {
  std::atomic<bool> cancel = false;
  int calls = 0;
  const auto cancelling = [&](Point x) {
    cancel = ++calls == 77;
    return Bowl(x);
  };
  const Result result = Solve(WithNoise(cancelling, 0.1, {3, 3}),
                              {.budget = 5000, .cancel = &cancel})
                            .value();
  EXPECT_EQ(result.termination, Termination::kCancelled);
  EXPECT_EQ(calls, 77);
}

TEST_P(EverySolver, PassesOnAnExceptionFromAnyThread) {
  std::atomic<int> calls = 0;
  const auto throwing = [&](Point x) {
    std::this_thread::sleep_for(std::chrono::microseconds(100));
    if (++calls > 20) throw std::domain_error("mine");
    return Bowl(x);
  };
  for (const int64_t threads : {1, 4}) {
    calls = 0;
    EXPECT_THROW(Solve(WithNoise(throwing, 1, {3, 3}),
                       {.budget = 500, .threads = threads})
                     .IgnoreError(),
                 std::domain_error);
  }
}

TEST_P(EverySolver, MaximisesAndReportsInTheProblemsSense) {
  Problem problem = WithNoise([](Point x) { return 5 - Bowl(x); }, 0.01, {3});
  problem.sense = Sense::kMaximize;
  EXPECT_NEAR(Solve(problem, {.budget = 2000})->estimate, 5, 0.1);
}

std::vector<std::string> SolverNames() {
  std::vector<std::string> names;
  for (const Recipe<Solver>& recipe : SolverCatalogue()) {
    names.push_back(recipe.name);
  }
  return names;
}

INSTANTIATE_TEST_SUITE_P(Catalogue, EverySolver,
                         testing::ValuesIn(SolverNames()),
                         [](const auto& info) {
                           return absl::StrReplaceAll(info.param, {{"-", "_"}});
                         });

}  // namespace
}  // namespace stratopt
