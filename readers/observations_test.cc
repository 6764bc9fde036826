#include "stratopt/readers/observations.h"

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
        "cases\n3\n1.5\n\"\"\n8\n", "cases\n3\n1.5\n\n8\n\n"}) {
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

}  // namespace

}  // namespace stratopt
