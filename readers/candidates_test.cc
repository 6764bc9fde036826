#include "stratopt/readers/candidates.h"

#include <string>
#include <utility>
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

TEST(Candidates, HaveHeadingsInAnyScript) {
  const CandidateList list =
      ParseCandidates("запас,смена\n1,2\n3,4\n", {"смена"}, {}).value();
  EXPECT_EQ(list.points, (std::vector<std::vector<double>>{{2}, {4}}));
  EXPECT_EQ(ParseCandidates("在庫,価格\n1,2\n3,4\n", {}, {})->variables[1].name,
            "価格");
}

TEST(Candidates, KeepWhatWasTyped) {
  for (const auto& [first, second] :
       {std::pair<std::string, std::string>{"0110", "1100"},
        {"3.10", "3.1"},
        {"9007199254740993", "9007199254740992"}}) {
    EXPECT_THAT(ParseCandidates("a\n" + first + "\n" + second, {}, {})
                    .value()
                    .variables[0]
                    .choices,
                ElementsAre(first, second));
  }
  EXPECT_EQ(ParseCandidates("a\n3.9\n3.10\n", {}, {})->spellings[0].at(3.1),
            "3.10");
}

TEST(Candidates, AreFoundUnderATitleAndUnits) {
  for (const char* above :
       {"Plans for 2026\nrule,stock\n", "Plans,\n,\nrule,stock\n",
        "Source,ERP\nRows,2\n\nrule,stock\n", "rule,stock\n-,-\n",
        "rule,stock\n,kg\n"}) {
    const absl::StatusOr<CandidateList> list =
        ParseCandidates(std::string(above) + "fifo,5\nlifo,7\n", {}, {});
    ASSERT_EQ(list.status(), absl::OkStatus()) << above;
    EXPECT_EQ(list->variables[1].name, "stock") << above;
    EXPECT_EQ(list->points, (std::vector<std::vector<double>>{{0, 5}, {1, 7}}));
  }
}

TEST(Candidates, AreRefusedIfARowMayNotBeOne) {
  for (const char* text : {"fifo\nlifo\nspt\n", "none\n5\n10\n",
                           "stock\nkg\n5\n10\n", "a,b\nc,1\nd,e\nf,2\ng,3\n"}) {
    EXPECT_THAT(ParseCandidates(text, {}, {}), FailsWith("--header=")) << text;
  }
  EXPECT_THAT(ParseCandidates("fifo\nlifo\nspt\n", {}, {.header = false})
                  ->variables[0]
                  .choices,
              ElementsAre("fifo", "lifo", "spt"));
  EXPECT_THAT(ParseCandidates("a,b\nx,1\ny,2\nTotal,3\n", {}, {}),
              FailsWith("a total"));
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
