#include "stratopt/problems/simulator/reply.h"

#include <cmath>

#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

TEST(ParseOutputs, ReadsWhatProgramsPrint) {
  for (const char* line :
       {"1.5 -2 3e2", " 1.5\t-2  300 ", "1.5,-2,300", "1.5, -2, 3D2",
        "1.5;-2;300", "[1.5, -2, 300]", "(1.5, -2, 300)", "[ 1.5 -2. 300. ]"}) {
    EXPECT_THAT(ParseOutputs(line, 3).value(),
                testing::ElementsAre(1.5, -2, 300))
        << line;
  }
  EXPECT_THAT(ParseOutputs("NA", 2).value(),
              testing::ElementsAre(testing::IsNan(), testing::IsNan()));
}

TEST(ParseOutputs, NeverGuesses) {
  EXPECT_THAT(ParseOutputs("1 2", 3),
              FailsWith("has 2 numbers, but 3 outputs are named"));
  EXPECT_THAT(ParseOutputs("1 2", 1),
              FailsWith("has 2 numbers, but 1 output is named"));
  EXPECT_THAT(ParseOutputs("1,5 2,5", 4), FailsWith("decimal points"));
  EXPECT_THAT(ParseOutputs("1,5;2", 3), FailsWith("decimal points"));
  EXPECT_THAT(ParseOutputs("1,,2", 2), FailsWith("not a number"));
  EXPECT_THAT(ParseOutputs("cost 1", 2), FailsWith("\"cost\" is not a number"));
}

}  // namespace
}  // namespace stratopt
