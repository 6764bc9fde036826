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

TEST(ParseLastLine, TakesOneNumberWithOrWithoutALabel) {
  for (const char* output :
       {"4", "day 30\n4\n\n", "cost 4", "f1=4", "Total cost: 4 EUR",
        "cost = 5\ncost = 4", "ran 30 days\ncost = 4"}) {
    EXPECT_EQ(ParseLastLine(output).value_or(0), 4) << output;
  }
}

TEST(ParseLastLine, NeverChoosesBetweenNumbers) {
  for (const char* output :
       {"day 30 cost 4", "30 4", "day=30 cost=4", "day 30: 4", "f = 4 17",
        "12:30", "4\nDone in 3 s", "4\nseconds: 3", "cost: 4\ntime: 3"}) {
    EXPECT_THAT(ParseLastLine(output), FailsWith("--outputs")) << output;
  }
}

}  // namespace
}  // namespace stratopt
