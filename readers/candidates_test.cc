#include "stratopt/readers/candidates.h"

#include <vector>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

using testing::ElementsAre;

TEST(Candidates, HaveWordsNumbersAndLabels) {
  const CandidateList list = ParseCandidates(
                                 "plan;rule;order size\n\"as is; "
                                 "now\";fifo;1,5\nnew;007;2\nodd;fifo;-3\n",
                                 {"order_size", "rule"}, {})
                                 .value();
  EXPECT_THAT(list.variables[1].choices, ElementsAre("fifo", "007"));
  EXPECT_EQ(list.points,
            (std::vector<std::vector<double>>{{1.5, 0}, {2, 1}, {-3, 0}}));
  EXPECT_THAT(list.labels, ElementsAre("as is; now", "new", "odd"));
}

TEST(Candidates, NeedNoHeadingsAndSkipRowNumbers) {
  const std::vector<std::vector<double>> expected = {{1, 2}, {3, 4}};
  EXPECT_EQ(ParseCandidates("1 2\r\n3 4\r\n", {}, {})->points, expected);
  EXPECT_EQ(ParseCandidates(",s,S\n0,1,2\n1,3,4\n", {}, {})->points, expected);
}

TEST(Candidates, MayBeAllWords) {
  for (const char* text :
       {"rule,My plan,note\nfifo,plan 1,\nlifo,plan 2,x\n",
        "rule\tMy plan\tnote\nfifo\tplan 1\ty\nlifo\tplan 2\tx\n"}) {
    const CandidateList list = ParseCandidates(text, {"rule"}, {}).value();
    EXPECT_THAT(list.variables[0].choices, ElementsAre("fifo", "lifo"));
    EXPECT_THAT(list.labels, ElementsAre("plan 1", "plan 2"));
    EXPECT_EQ(ParseCandidates(text, {"my plan"}, {})->variables[0].name,
              "my_plan");
  }
}

TEST(Candidates, AreRefusedAtThePlaceOfAFault) {
  const auto read = [](const char* text) {
    return ParseCandidates(text, {}, {});
  };
  EXPECT_THAT(read("a,b\n1,2\n3\n"), FailsWith("line 3"));
  EXPECT_THAT(read("a,b\n1,2\n,4\n"), FailsWith("the cell is empty"));
  EXPECT_THAT(read("a,b\n1,2\nNA,4\n"),
              FailsWith("not a number like the rest"));
  EXPECT_THAT(read("a,b\nx,2\n#y,4\n"), FailsWith("a comment or a candidate"));
  EXPECT_THAT(read("a,b\n"), FailsWith("no candidates"));
  EXPECT_THAT(ParseCandidates("a,b\n1,2\n", {"c"}, {}), FailsWith("\"c\""));
}

}  // namespace

}  // namespace stratopt
