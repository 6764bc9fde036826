#include "stratopt/base/option_table.h"

#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

struct OptionTableTest : testing::Test {
  OptionTableTest() {
    table.Add("rate", &rate, Range::Between(0, 1), "");
    table.Add("count", &count, Range::AtLeast(1), "");
    table.Add("radius", &radius, Range::Above(0), "");
    table.Add("side", &side, {{"left", -1}, {"right", 1}}, "");
  }

  double rate = 0.5;
  int64_t count = 1;
  std::optional<double> radius;
  int side = -1;
  OptionTable table;
};

TEST_F(OptionTableTest, SetsEachType) {
  EXPECT_TRUE(table.Set("count", "1e6").ok());
  EXPECT_TRUE(table.Set("radius", "2").ok());
  EXPECT_TRUE(table.Set("side", "right").ok());
  EXPECT_EQ(count, 1000000);
  EXPECT_EQ(radius, 2.0);
  EXPECT_EQ(side, 1);
  EXPECT_TRUE(table.Set("radius", "auto").ok());
  EXPECT_EQ(radius, std::nullopt);
}

TEST_F(OptionTableTest, RefusesBadValuesAndKeepsTheOldOnes) {
  EXPECT_THAT(table.Set("rate", "1"),
              FailsWith("rate: must be above 0 and below 1, not 1"));
  EXPECT_THAT(table.Set("rate", "nan"), FailsWith("finite"));
  EXPECT_THAT(table.Set("count", "2.5"), FailsWith("whole number"));
  EXPECT_THAT(table.Set("side", "up"), FailsWith("left, right"));
  EXPECT_THAT(table.Set("rte", "1"), FailsWith("did you mean rate?"));
  EXPECT_EQ(rate, 0.5);
  EXPECT_EQ(count, 1);
}

TEST_F(OptionTableTest, ValidatesValuesAssignedDirectly) {
  EXPECT_TRUE(table.Validate().ok());
  radius = -1;
  EXPECT_THAT(table.Validate(), FailsWith("radius: must be above 0"));
}

}  // namespace
}  // namespace stratopt
