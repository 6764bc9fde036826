#include "stratopt/base/text.h"

#include <cmath>
#include <limits>

#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

TEST(ReadNumber, TakesEverySpellingOfANumber) {
  for (const char* text : {"150", "+150", " 1.5E+02\r", "1.5D+02", "15.d1"}) {
    EXPECT_EQ(ReadNumber(text), 150.0) << text;
  }
  EXPECT_EQ(ReadNumber("-Infinity"), -INFINITY);
  EXPECT_EQ(ReadNumber("1e999"), INFINITY);
  EXPECT_EQ(ReadNumber("1e-999"), 0.0);
  EXPECT_TRUE(std::isnan(ReadNumber("NaN").value()));
}

TEST(ReadNumber, RefusesAnythingElse) {
  for (const char* text :
       {"", "1,5", "1 2", "+-1", "1d", "1d2d3", "x", "3kg"}) {
    EXPECT_EQ(ReadNumber(text), std::nullopt) << text;
  }
}

TEST(FormatNumber, RoundTripsExactly) {
  for (const double value : {0.1, 1.0 / 3, -1e-300, 5e-324, 1e22,
                             std::numeric_limits<double>::max()}) {
    EXPECT_EQ(ReadNumber(FormatNumber(value)), value);
  }
  EXPECT_EQ(FormatNumber(0.1), "0.1");
}

TEST(ParseNumbers, NamesTheBadItem) {
  EXPECT_THAT(ParseNumbers("[1, inf]").value(),
              testing::ElementsAre(1, INFINITY));
  EXPECT_THAT(ParseNumbers("1,two"), FailsWith("value 2: \"two\""));
  EXPECT_THAT(ParseNumbers("1,,3"), FailsWith("value 2"));
}

TEST(Quote, EscapesAndShortens) {
  EXPECT_EQ(Quote("a\nbcd", 3), "\"a\\nb\"...");
}

TEST(UnknownName, SuggestsTheNearestName) {
  const std::vector<std::string> known = {"budget", "seed"};
  EXPECT_THAT(UnknownName("flag", "budgt", known),
              FailsWith("did you mean budget?"));
  EXPECT_THAT(UnknownName("flag", "x", known),
              FailsWith("\"x\"; choose from budget, seed"));
}

}  // namespace
}  // namespace stratopt
