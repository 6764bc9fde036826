#include "stratopt/tools/nomad/parameters.h"

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "stratopt/base/testing.h"

namespace stratopt::nomad {
namespace {

using ::testing::ElementsAre;

absl::StatusOr<Parameters> Parse(const std::string& text) {
  return ParseParameters(
      text, "my models",
      [](const std::string& path) -> absl::StatusOr<std::string> {
        if (path == "my models/one.txt") return "7 8\n9\n";
        if (path == "my models/two.txt") return "1 2 3\n4 5 6\n";
        if (path == "my models/cache.txt") {
          return "CACHE_HITS 2\nBB_OUTPUT_TYPE PB OBJ\n"
                 "( 1 1 1 ) BB_EVAL_OK ( 2 -9 )\n"
                 "( 2 2 2 ) BB_EVAL_FAILED ( 0 -9 )\n"
                 "( 3 4 5 ) BB_EVAL_OK ( 0 6 ) SURROGATE_EVAL_OK ( 0 9 )\n"
                 "( 7 8 9 ) EVAL_OK ( -1 5 )\n";
        }
        return absl::InvalidArgumentError("no such file");
      });
}

absl::StatusOr<Parameters> With(const std::string& lines) {
  return Parse("DIMENSION 3\nBB_EXE bb\n" + lines);
}

TEST(Nomad, ReadsAWholeProblem) {
  const Parameters file = Parse(R"(# a comment
    bb_exe '$python3 $-u bb.py '   # another
    BB_OUTPUT_TYPE PB obj NOTHING EB
    X0 (1 2.5 0 4)
    LOWER_BOUND * -6
    LOWER_BOUND 1-2 0
    UPPER_BOUND ( 5 - inf +9 )
    BB_INPUT_TYPE ( I R B R )
    GRANULARITY 1 0.5
    FIXED_VARIABLE 3
    Dimension 4
    MAX_BB_EVAL 1000
    MAX_EVAL 200
    MAX_TIME 60
    DISPLAY_STATS BBE ( SOL ) OBJ
    DIRECTION_TYPE ORTHO 2N
    DIRECTION_TYPE ORTHO N+1 NEG)")
                              .value();
  const Problem& problem = file.problem;
  EXPECT_EQ(file.command, "python3 -u 'my models/bb.py'");
  EXPECT_THAT(problem.outputs, ElementsAre("c1", "obj", "extra1", "c2"));
  EXPECT_THAT(problem.constraints, ElementsAre("c1 <= 0", "c2 <= 0"));
  EXPECT_THAT(problem.start, ElementsAre(1, 2.5, 0, 4));
  EXPECT_THAT(problem.lower, ElementsAre(-6, 0, 0, 4));
  EXPECT_THAT(problem.upper, ElementsAre(5, HUGE_VAL, 1, 4));
  EXPECT_THAT((std::vector{Step(problem, 0), Step(problem, 1), Step(problem, 2),
                           Step(problem, 3)}),
              ElementsAre(1, 0.5, 1, 0));
  EXPECT_EQ(file.budget, 200);
  EXPECT_EQ(file.max_seconds, 60);
  EXPECT_THAT(file.ignored, ElementsAre("DISPLAY_STATS", "DIRECTION_TYPE"));
}

TEST(Nomad, ReadsEveryFormOfAStart) {
  for (const char* lines :
       {"X0 one.txt", "X0 [7 8 9]", "X0 * 9\nX0 0 7\nX0 1-1 8",
        "X0 0 * 9\nX0 0 0 7\nX0 1 8", "X0 ( 7 0 9 )\nFIXED_VARIABLE ( - 8 - )",
        "X0 ( 7 0 9 )\nFIXED_VARIABLE 1 8"}) {
    EXPECT_THAT(With(lines).value().problem.start, ElementsAre(7, 8, 9))
        << lines;
  }
}

TEST(Nomad, StartsFromTheBestFeasibleCallOfItsCache) {
  const std::string cache = "BB_OUTPUT_TYPE PB OBJ\nCACHE_FILE cache.txt\n";
  const Problem fixed = With(cache + "FIXED_VARIABLE 1-2").value().problem;
  EXPECT_THAT(fixed.start, ElementsAre(7, 8, 9));
  EXPECT_THAT(fixed.upper, ElementsAre(HUGE_VAL, 8, 9));
  EXPECT_THAT(With(cache + "UPPER_BOUND * 6")->problem.start,
              ElementsAre(3, 4, 5));
  EXPECT_THAT(With(cache + "X0 * 0")->problem.start, ElementsAre(0, 0, 0));
  EXPECT_THAT(With("CACHE_FILE cache.txt"), FailsWith("line 3 is not a point"));
  EXPECT_THAT(With("CACHE_FILE new.txt\nFIXED_VARIABLE 1"),
              FailsWith("no call to start from"));
}

TEST(Nomad, CountsBlocksInTheBudget) {
  EXPECT_EQ(
      With("BB_MAX_BLOCK_SIZE 4\nMAX_BLOCK_EVAL 20\nMAX_BB_EVAL INF")->budget,
      80);
}

TEST(Nomad, RefusesByNameWhatWouldChangeTheAnswer) {
  for (const auto& [lines, error] :
       std::vector<std::pair<const char*, const char*>>{
           {"PERIODIC_VARIABLE 0",
            "line 3: PERIODIC_VARIABLE: it lets variables wrap"},
           {"H_MIN 1e-3", "H_MIN"},
           {"LH_EVAL 100", "LH_EVAL"},
           {"BB_OUTPUT_TYPE OBJ OBJ OBJ OBJ", "up to three objectives"},
           {"BB_OUTPUT_TYPE OBJ RPB", "the type \"RPB\""},
           {"BB_OUTPUT_TYPE PB", "no OBJ"},
           {"BB_INPUT_TYPE ( R C I )", "not \"C\""},
           {"X0 two.txt", "several starts"},
           {"X0 ( 1 2 3 )\nX0 ( 4 5 6 )", "several starts"},
           {"X0 * 0\nX0 1 * 1", "several starts"},
           {"X0 0 1", "X0 has no value for index 1"},
           {"X0 none.txt", "\"none.txt\": no such file"},
           {"LOWER BOUND * 0", "did you mean LOWER_BOUND?"},
           {"max bb eval 9", "did you mean MAX_BB_EVAL?"},
           {"LOWER_BOUNDS * 0", "did you mean LOWER_BOUND?"},
           {"LOWER_BOUND ( 0 0 )", "2 values, but DIMENSION is 3"},
           {"LOWER_BOUND 3 0", "from 0 to 2"},
           {"LOWER_BOUND * 0,5", "\"0,5\" is not a number"},
           {"LOWER_BOUND ( 0 0\n0 )", "line 4: \"0\" is not a keyword"},
           {"MAX_BB_EVAL 1,000", "whole number"},
           {"BB_EXE other", "given twice"},
           {"TMP_DIR 'a", "quote is not closed"}}) {
    EXPECT_THAT(With(lines), FailsWith(error)) << lines;
  }
  EXPECT_TRUE(
      With("H_MIN 0.0\nLH_EVAL 0\nBB_REDIRECTION yes\nSTOP_IF_FEASIBLE no")
          .ok());
  EXPECT_THAT(Parse("BB_EXE bb"), FailsWith("DIMENSION is missing"));
  EXPECT_THAT(Parse("DIMENSION 2"), FailsWith("BB_EXE is missing"));
}

}  // namespace
}  // namespace stratopt::nomad
