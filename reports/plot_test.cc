#include "stratopt/reports/plot.h"

#include <cmath>

#include "stratopt/base/testing.h"
#include "stratopt/reports/axis.h"

namespace stratopt {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::Pair;

TEST(Axis, HasRoundTicksAndClampsWhatItCannotShow) {
  const Axis linear({0, 9500, INFINITY}, false, 0, 100);
  EXPECT_EQ(linear.Ticks().back().second, "10000");
  EXPECT_EQ(linear.Pixel(5000), 50);
  const Axis logarithmic({0.02, 0.5, -1}, true, 100, 0);
  EXPECT_THAT(logarithmic.Ticks(),
              ElementsAre(Pair(0.01, "0.01"), Pair(0.1, "0.1"), Pair(1, "1")));
  EXPECT_EQ(logarithmic.Pixel(-1), 100);
}

TEST(ToSvg, DrawsDegenerateDataAndKeepsNamesAsText) {
  for (const double value :
       {0.0, 1e308, -1e-300, 1e9 + 1e-6, HUGE_VAL, std::nan("")}) {
    for (const bool logarithmic : {false, true}) {
      const std::string svg = ToSvg(
          {.title = "<b>",
           .log_y = logarithmic,
           .series = {{"<b>",
                       0,
                       {0, 1},
                       {{value, -HUGE_VAL, HUGE_VAL}, {value, NAN, NAN}}}}});
      EXPECT_THAT(svg,
                  testing::AllOf(HasSubstr("&lt;b&gt;"), Not(HasSubstr("<b>")),
                                 Not(HasSubstr("nan")), Not(HasSubstr("inf"))));
    }
  }
}

}  // namespace
}  // namespace stratopt
