// The same request must get the same answer: from every worker, and after a
// run is resumed.

#include <cmath>
#include <cstdint>
#include <filesystem>
#include <random>
#include <span>
#include <string>
#include <vector>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "stratopt/solvers/evaluate.h"
#include "stratopt/solvers/frontier.h"
#include "stratopt/solvers/gdds/gdds.h"
#include "stratopt/solvers/minimize.h"
#include "stratopt/solvers/select.h"
#include "stratopt/solvers/testing.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;
using Candidates = std::vector<std::vector<double>>;

Problem Blank() {
  return {.start = {3, -2},
          .lower = {-5},
          .upper = {5},
          .noise = Noise::kDetect,
          .outputs = {"cost", "wait"}};
}

double Answer(Point x, double draw, Scenario& scenario) {
  scenario.SetOutputs({x[0] + x[1] + draw});
  return Bowl(x) + draw * x[0];
}

// The status of each entry point's run, by number.
constexpr int kEntryPoints = 4;
absl::Status RunEntry(int entry, const Problem& problem,
                      const Options& options) {
  switch (entry) {
    case 0:
      return Minimize(problem, options).status();
    case 1:
      return Select(problem, Candidates{{1, 1}, {1.1, 1}, {1, 1.2}}, options)
          .status();
    case 2:
      return FindFrontier(problem, {{"cost", "wait"}}, options).status();
    default:
      return Evaluate(problem, problem.start,
                      {.replications = options.budget,
                       .seed = options.seed,
                       .journal = options.journal})
          .status();
  }
}

// Workers that seed one generator: the last seed wins, and they draw in turn.
Problem SharingAGenerator() {
  Problem problem = Blank();
  problem.batch_objective = [](std::span<Call> calls) {
    std::mt19937 shared(calls.back().scenario.seed());
    for (Call& call : calls) {
      call.value = Answer(call.x, std::uniform_real_distribution()(shared),
                          call.scenario);
    }
  };
  return problem;
}

// Workers in pairs, of which the first reads the second's file.
Problem SharingAFile() {
  Problem problem = Blank();
  problem.batch_objective = [](std::span<Call> calls) {
    for (size_t i = 0; i < calls.size(); ++i) {
      const Call& read = calls[std::min(i | 1, calls.size() - 1)];
      calls[i].value = Answer(read.x, Scenario(read.scenario).stream().Normal(),
                              calls[i].scenario);
    }
  };
  return problem;
}

TEST(Workers, ThatDisturbEachOtherStopTheRun) {
  for (const int64_t batch : {1, 8}) {
    for (int entry = 0; entry < kEntryPoints; ++entry) {
      const Options options = {.budget = 300, .batch = batch};
      EXPECT_THAT(RunEntry(entry, SharingAFile(), options),
                  FailsWith("side by side"))
          << entry;
      if (entry == kEntryPoints - 1) continue;
      EXPECT_THAT(RunEntry(entry, SharingAGenerator(), options),
                  FailsWith("own random generator"))
          << entry;
    }
  }
  // One audit is enough, and that is all that this budget has.
  for (uint64_t seed = 0; seed < 20; ++seed) {
    EXPECT_THAT(Minimize(SharingAGenerator(), {.budget = 150, .seed = seed}),
                FailsWith("side by side"));
  }
  Problem problem = SharingAFile();
  problem.start = {3.14159, -2.71828};
  EXPECT_THAT(Minimize(problem, Gdds(), {.budget = 2000}),
              FailsWith("side by side"));
}

// Counts often agree by chance, so such a model may at first seem repeatable.
TEST(Workers, WithNoiseOfTheirOwnAreNotStopped) {
  std::mt19937_64 own(1);
  Problem problem = Blank();
  int64_t made = 0;
  problem.batch_objective = [&](std::span<Call> calls) {
    made += std::ssize(calls);
    for (Call& call : calls) {
      call.value =
          Answer(call.x, static_cast<double>(own() % 3), call.scenario);
    }
  };
  for (uint64_t seed = 0; seed < 30; ++seed) {
    made = 0;
    const Result result =
        Minimize(problem, {.budget = 300, .seed = seed, .batch = 4}).value();
    EXPECT_EQ(result.oracle_calls, made);
    EXPECT_LE(made, 300);
  }
}

class Resuming : public testing::TestWithParam<int> {
 protected:
  Resuming() {
    std::filesystem::remove(options_.journal.path);
    problem_.objective = [this](Point x, Scenario& scenario) {
      ++calls_;
      const double draw = seeded_ ? scenario.stream().Normal()
                                  : std::normal_distribution()(own_);
      return Answer(x, draw, scenario) + edit_;
    };
  }

  absl::Status Run() {
    calls_ = 0;
    return RunEntry(GetParam(), problem_, options_);
  }

  Problem problem_ = Blank();
  Options options_ = {.budget = 100,
                      .journal = {testing::TempDir() + "/resuming.journal"}};
  std::mt19937_64 own_{1};
  bool seeded_ = true;
  double edit_ = 0;
  int calls_ = 0;
};

TEST_P(Resuming, ChecksTheModelByOneCallThatIsNotStored) {
  ASSERT_EQ(Run(), absl::OkStatus());
  const auto size = std::filesystem::file_size(options_.journal.path);
  EXPECT_EQ(Run(), absl::OkStatus());
  EXPECT_EQ(calls_, 1);
  edit_ = 0.01;
  EXPECT_THAT(Run(), FailsWith("the model has changed"));
  options_.journal.check = false;
  EXPECT_EQ(Run(), absl::OkStatus());
  EXPECT_EQ(calls_, 0);
  EXPECT_EQ(std::filesystem::file_size(options_.journal.path), size);
}

TEST_P(Resuming, TakesAModelWithNoiseOfItsOwn) {
  seeded_ = false;
  ASSERT_EQ(Run(), absl::OkStatus());
  EXPECT_EQ(Run(), absl::OkStatus());
  // Only an evaluation's journal does not show that noise.
  EXPECT_EQ(calls_, GetParam() == kEntryPoints - 1 ? 2 : 0);
}

INSTANTIATE_TEST_SUITE_P(EveryEntryPoint, Resuming,
                         testing::Range(0, kEntryPoints));

}  // namespace
}  // namespace stratopt
