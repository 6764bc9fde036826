#include "stratopt/readers/earlier_calls.h"

#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

using ::testing::ElementsAre;
using ::testing::FieldsAre;
using ::testing::HasSubstr;

Problem Clinic() {
  return {.start = {0, 0}, .upper = {9}, .variables = {{"beds"}, {"pace"}}};
}

absl::StatusOr<EarlierCalls> Read(const char* text,
                                  const Problem& problem = Clinic()) {
  return CallsInTable(ParseTable(text, {.allow_missing = true}).value(),
                      problem);
}

TEST(CallsInTable, FindsTheColumnsByNameOrPlace) {
  constexpr const char* kExported =
      "call,x1,x2,input1,objective,failure\n"
      "0,1,2.5,0.3,30,\n1,1,2,0.4,,it crashed\n2,10,2,0.5,7,\n";
  for (const char* text :
       {"1,2.5,30\n", "0,1,2\n1.0,2.5,30.0\n", "x1,x0,y\n2.5,1,30\n",
        "profit;Pace;beds\n30;2,5;1\n", "Pace (m/s),Beds (n),cost\n2.5,1,30\n",
        "value,params_pace,params_beds\n30,2.5,1\n",
        "run,x2,x1,f,seconds\n1,2.5,1,30,0.2\n",
        ",beds,pace,c,note\n0,1,2.5,30,fine\n", kExported}) {
    const absl::StatusOr<EarlierCalls> earlier = Read(text);
    ASSERT_EQ(earlier.status(), absl::OkStatus()) << text;
    EXPECT_THAT(earlier->calls,
                ElementsAre(FieldsAre(ElementsAre(1, 2.5), ElementsAre(30), 0)))
        << text;
  }
}

TEST(CallsInTable, KeepsSeedsAndCountsWhatItLeavesOut) {
  const EarlierCalls earlier =
      Read("seed,beds,pace,c\n0,1,1,5\n0,2,1,6\n3,2,1,7\n3,2,2,NA\n3,11,2,8\n")
          .value();
  EXPECT_THAT(earlier.summary,
              HasSubstr("3 calls to use, 1 that failed, 1 outside the bounds"));
  EXPECT_NE(earlier.calls[0].seed, 0);
  EXPECT_EQ(earlier.calls[0].seed, earlier.calls[1].seed);
  EXPECT_NE(earlier.calls[1].seed, earlier.calls[2].seed);
}

TEST(CallsInTable, NeverGuessesBetweenColumns) {
  EXPECT_THAT(Read("1,2,3,4\n"), FailsWith("beds, pace and objective"));
  EXPECT_THAT(Read("beds,pace,a,b\n1,2,3,4\n"), FailsWith("not clear"));
  EXPECT_THAT(Read("beds,pace,cost,profit\n1,2,3,4\n"), FailsWith("not clear"));
  EXPECT_THAT(Read("beds_cost,pace,f\n1,2,3\n"), FailsWith("called beds"));
  EXPECT_THAT(Read("beds,speed,f\n1,2,3\n"), FailsWith("called pace"));
  EXPECT_THAT(Read("x1,x2,x3,f\n1,2,3,4\n"), FailsWith("more variables"));
  EXPECT_THAT(Read("beds,pace,c\n1,2,3\n,2,3\n"), FailsWith("row 2"));
  Problem several = Clinic();
  several.outputs = {"cost", "wait"};
  EXPECT_THAT(Read("1,2,3,4\n", several), FailsWith("cost, wait"));
  EXPECT_THAT(Read("beds,pace,wait,cost\n1,2,3,4\n", several)->calls[0].outputs,
              ElementsAre(4, 3));
}

TEST(CallsInTable, PrefersTheObjectivesOwnNameToAUsualOne) {
  Problem problem = Clinic();
  problem.outputs = {"profit"};
  const EarlierCalls earlier =
      Read("beds,pace,cost,Profit (EUR)\n1,2,3,4\n", problem).value();
  EXPECT_THAT(earlier.calls[0].outputs, ElementsAre(4));
  EXPECT_THAT(earlier.warnings, ElementsAre());
  EXPECT_THAT(Read("beds,pace,cost\n1,2,3\n", problem),
              FailsWith("under its name: profit"));
}

TEST(EarlierCalls, AreRefusedUnderOtherNames) {
  EXPECT_THAT(Read("rooms,staff,f\n1,2,3\n"), FailsWith("--names"));
  const journal::History history = {{},
                                    {"rooms", "staff"},
                                    {{}, {}},
                                    {"objective"},
                                    {{0, {7, {2, 1}}, {30}}}};
  for (const Problem& problem : {Clinic(), Problem{.start = {0, 0}}}) {
    EXPECT_THAT(CallsInJournal(history, problem, {}), FailsWith("--names"));
  }
}

TEST(CallsInJournal, MatchesVariablesAndOutputsByName) {
  const journal::History history = {{{"objective", "old"}},
                                    {"pace", "beds"},
                                    {{}, {}},
                                    {"cost", "wait"},
                                    {{0, {7, {2.5, 1}}, {30, 4}}}};
  Problem problem = Clinic();
  problem.outputs = {"wait"};
  const EarlierCalls earlier =
      CallsInJournal(history, problem, {.objective = "new"}).value();
  EXPECT_THAT(earlier.calls[0].x, ElementsAre(1, 2.5));
  EXPECT_THAT(earlier.calls[0].outputs, ElementsAre(4));
  EXPECT_THAT(earlier.warnings,
              ElementsAre(HasSubstr("another objective, \"old\"")));
  problem.outputs = {"cost", "late"};
  EXPECT_THAT(CallsInJournal(history, problem, {}),
              FailsWith("needs cost, late"));
  EXPECT_THAT(CallsInJournal(history, {.start = {0}}, {}),
              FailsWith("2 variables"));
}

}  // namespace
}  // namespace stratopt
