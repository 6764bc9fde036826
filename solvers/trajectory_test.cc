// The papers' solvers are references, so no change to the core may move them
// unnoticed. After a change that is meant to, record them again:
//
//   export RECORD_TO=$PWD/solvers/testdata/trajectories.txt
//   tools/bazelw run //solvers:trajectory_test

#include <bit>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "stratopt/base/text.h"
#include "stratopt/base/text_file.h"
#include "stratopt/sampling/marginal.h"
#include "stratopt/solvers/catalogue.h"
#include "stratopt/solvers/testing.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;

// Between them they use bounds, inputs, streams, failures, both senses and
// every kind of noise.
Choices<Problem> Problems() {
  const auto valley = [](Point x, Scenario& scenario) {
    return 5 * std::pow(x[1] - scenario.input(0) * x[0] * x[0], 2) +
           std::pow(x[0] - scenario.stream().Normal(1, 0.2), 2);
  };
  const auto flaky = [](Point x, Scenario& scenario) {
    return scenario.seed() % 40 == 0 || x[0] < -0.5
               ? NAN
               : scenario.stream().Normal(0, 0.1) * x[2] - Bowl(x);
  };
  return {{"valley",
           {.objective = valley,
            .start = {-1.2, 1},
            .inputs = Independent({Normal(1, 0.1)})}},
          {"bowl", WithNoise(Bowl, 0.1, {3, -20})},
          {"flaky",
           {.objective = flaky,
            .start = {0, 3, 2},
            .lower = {-1, 1.5, 0},
            .upper = {4},
            .noise = Noise::kDetect,
            .sense = Sense::kMaximize}}};
}

// A line for iterations 1, 2, 4 and so on, and for the last.
void Record(const std::string& label, const Solver& solver, std::string& text) {
  for (const auto& [name, problem] : Problems()) {
    const std::vector<IterationRecord> records =
        Iterations(problem, solver, {.budget = 4000, .seed = 7});
    for (size_t i = 0; i < records.size(); ++i) {
      if (!std::has_single_bit(i + 1) && i + 1 < records.size()) continue;
      absl::StrAppend(&text, label, " ", name, " ", records[i].iteration, " ",
                      records[i].oracle_calls, " ", records[i].sample_size, ":",
                      FormatNumbers(records[i].x), "\n");
    }
  }
}

std::string Trajectories() {
  std::string text;
  for (const Recipe<Solver>& recipe : SolverCatalogue()) {
    if (recipe.name == "auto") continue;
    Record(recipe.name, *recipe.make(), text);
    if (recipe.options.Set("preset", "paper").ok()) {
      Record(recipe.name + "(preset=paper)", *recipe.make(), text);
    }
  }
  return text;
}

TEST(Trajectories, AreThoseOnRecord) {
  const std::string text = Trajectories();
  if (const char* path = std::getenv("RECORD_TO")) {
    std::ofstream(path) << text;
    GTEST_SKIP() << "recorded in " << path;
  }
  using Words = std::vector<std::string>;
  const Words now = absl::StrSplit(text, '\n', absl::SkipEmpty());
  const Words then = absl::StrSplit(
      ReadTextFile("solvers/testdata/trajectories.txt", 1 << 20).value(), '\n',
      absl::SkipEmpty());
  for (size_t i = 0; i < std::min(now.size(), then.size()); ++i) {
    const Words actual = absl::StrSplit(now[i], ':');
    const Words expected = absl::StrSplit(then[i], ':');
    ASSERT_EQ(actual[0], expected[0]);
    // Another C library may round a logarithm the other way.
    ASSERT_THAT(*ParseNumbers(actual[1]),
                testing::Pointwise(testing::DoubleNear(1e-9),
                                   *ParseNumbers(expected[1])))
        << actual[0];
  }
  EXPECT_EQ(now.size(), then.size());
}

}  // namespace
}  // namespace stratopt
