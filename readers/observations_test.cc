#include "stratopt/readers/observations.h"

#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

using testing::ElementsAre;
using testing::IsNan;

TEST(Observations, AreFoundHoweverTheyWereSaved) {
  for (const char* text :
       {"3\n1.5\nNA\n8\n", "cases\n3\n1.5\nnan\n8\n",
        "cases,week\n3,1\n1.5,2\nNA,3\n8,4\n", "3,1.5,,8\n",
        "day,cases\n1,3\n2,1.5\n4,\n8,8\n",
        ",day,cases\n0,5,3\n1,6,1.5\n2,7,\n3,9,8\n",
        "Woche;Fälle\r\n1;3\r\n2;1,5\r\n3;#N/A\r\n4;8\r\n",
        "date,cases\n2026-01-01,3\n2026-01-02,1.5\n2026-01-03,\n2026-01-04,8\n",
        "cases\n3\n1.5\n\"\"\n8\n", "cases\n3\n1.5\n\n8\n\n",
        "day,cases\n-,-\n1,3\n2,1.5\n3,-\n4,8\n", "cases\n-\n3\n1.5\nNA\n8\n",
        "month,cases\n11,3\n12,1.5\n1,\n2,8\n",
        "on,cases\n1/30/26,3\n1/31/26,1.5\n2/1/26,\n2/2/26,8\n",
        "at,cases\n11:30 AM,3\n12:00 PM,1.5\n1:00 PM,\n2:00 PM,8\n"}) {
    const absl::StatusOr<Observations> found = ParseObservations(text, {}, "");
    ASSERT_TRUE(found.ok()) << text << found.status();
    EXPECT_THAT(found->values, ElementsAre(3, 1.5, IsNan(), 8)) << text;
  }
}

TEST(Observations, HaveSigmasByHeadingOrByName) {
  EXPECT_THAT(
      ParseObservations("t,SD (kg),weight\n1,0.5,9\n2,0.25,7\n", {}, "")->sigma,
      ElementsAre(0.5, 0.25));
  const Observations named =
      ParseObservations("weight,doubt\n9,0.5\n7,0.25\n", {}, "doubt").value();
  EXPECT_THAT(named.values, ElementsAre(9, 7));
  EXPECT_THAT(named.sigma, ElementsAre(0.5, 0.25));
}

TEST(Observations, InSeveralColumnsMustBeChosen) {
  constexpr char kText[] = "day,ill,dead\n1,5,0\n2,9,1\n3,4,1\n";
  EXPECT_THAT(ParseObservations(kText, {}, ""),
              FailsWith("--observed-columns"));
  EXPECT_THAT(ParseObservations(kText, {.columns = "ill,dead"}, "")->values,
              ElementsAre(5, 0, 9, 1, 4, 1));
}

TEST(Observations, AreMatchedToNamedOutputsByName) {
  const ObservedFor model = {{"wait", "served"}};
  for (const char* text :
       {"served,wait\n9,2\n", "year,Served,Wait (min)\n2026,9,2\n",
        "output,value\nserved,9\nwait,2\n", "2,9\n"}) {
    EXPECT_THAT(ParseObservations(text, {}, "", model).value().values,
                ElementsAre(2, 9))
        << text;
  }
  for (const char* text : {"served,served_sd,wait,sd wait\n9,3,2,1\n",
                           "output,value,sd\nserved,9,3\nwait,2,1\n"}) {
    EXPECT_THAT(ParseObservations(text, {}, "", model).value().sigma,
                ElementsAre(1, 3))
        << text;
  }
  for (const char* text : {"served,delay\n9,2\n", "a,b\n9,2\n",
                           "served,wait,cost\n9,2,1\n", "a,9\nb,2\n"}) {
    EXPECT_THAT(ParseObservations(text, {}, "", model),
                FailsWith("the outputs are wait, served"))
        << text;
  }
  EXPECT_THAT(ParseObservations("a,b\n9,2\n", {"b,a"}, "", model)->values,
              ElementsAre(2, 9));
  EXPECT_THAT(
      ParseObservations("served,wait\n9,2\n", {}, "", {model.outputs, 2}),
      FailsWith("--sigma could follow either"));
}

TEST(Observations, KeepTheirSigmasWhenTheyAreChosen) {
  const auto sigmas = [](const char* text, const char* columns) {
    return ParseObservations(text, {columns}, "").value().sigma;
  };
  EXPECT_THAT(sigmas("day,flow,sd\n1,5,2\n2,6,3\n", "flow"), ElementsAre(2, 3));
  EXPECT_THAT(sigmas("a,b,b_se,a_se\n1,5,2,7\n2,6,3,8\n", "a,b"),
              ElementsAre(7, 2, 8, 3));
  EXPECT_THAT(ParseObservations("a,sd,b\n1,5,2\n2,6,3\n", {"b"}, ""),
              FailsWith("--sigma"));
  EXPECT_THAT(ParseObservations("level,error\n10,1\n20,2\n30,1\n", {}, "")
                  .value()
                  .values,
              ElementsAre(10, 20, 30));
}

TEST(Observations, AreRefusedWhereTheyCouldBeMisread) {
  for (const auto& [text, error] :
       std::vector<std::pair<const char*, const char*>>{
           {"day,flow\n1,2.0±0.1\n2,3.0±0.1\n", "\"2.0±0.1\" is not a"},
           {"day,flow\n1,\n2,\n", "line 2, column 2 (\"flow\"): the cell is"},
           {"day,flow\n1,low\n2,high\n", "\"low\" is not a number"},
           {"day,flow,heat\n1,,4\n2,,3\n", "column 2 (\"flow\")"},
           {"dose,flow\n1,2-3\n5,3 to 4\n", "\"2-3\" is not a number"},
           {"level,heat\n10,1\n20,2\n30,1\n", "--observed-columns"},
           {"hours,cost\n3,1\n1,2\n2,1\n9,4\n", "--observed-columns"},
           {"day,error\n1,5\n2,4\n", "--observed-columns"},
           {"day,flow\n1,2\n2,-9999\n3,4\n", "--missing=-9999"},
           {"day,flow\n3,2\n2,5\n1,4\n", "newest is first"},
           {"on,flow\n2026-01-02,2\n2026-01-01,5\n", "newest is first"},
           {"on,flow\n01.02.2026,2\n31.01.2026,5\n", "newest is first"},
           {"on,flow\nMar 2026,2\nFeb 2026,5\n", "newest is first"},
           {"date,flow\n20260101,2\n20260103,5\n20260102,1\n", "line 4"},
           {"date,a\n2026-01-01,1,2\n2026-01-02,3,4\n", "header on line 1"}}) {
    EXPECT_THAT(ParseObservations(text, {}, ""), FailsWith(error)) << text;
  }
  EXPECT_THAT(ParseObservations("day,flow\n2,5\n1,4\n", {"flow"}, ""),
              FailsWith("newest is first"));
  EXPECT_THAT(ParseObservations("Jahr,y\n2003,5\n2002,4\n2001,7\n", {"y"}, ""),
              FailsWith("newest is first"));
}

}  // namespace

}  // namespace stratopt
