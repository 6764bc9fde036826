#include "stratopt/problems/scenario.h"

#include <set>
#include <stdexcept>

#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

TEST(Scenario, SeedsArePositiveAndNeverRepeat) {
  // Among this many hashed seeds, about twenty would collide.
  std::set<int32_t> seeds;
  for (int number = 0; number < 300000; ++number) {
    seeds.insert(Scenario(5, number).seed());
  }
  EXPECT_EQ(seeds.size(), 300000);
  EXPECT_GE(*seeds.begin(), 1);
}

TEST(Scenario, EachStreamAdvancesOnItsOwn) {
  for (const uint64_t index : {0, 1000}) {
    Scenario busy(1, 2);
    Scenario quiet(1, 2);
    const double first = busy.stream(index).Uniform();
    EXPECT_NE(busy.stream(index + 1).Uniform(), first);
    EXPECT_EQ(quiet.stream(index).Uniform(), first);
    const double second = busy.stream(index).Uniform();
    EXPECT_NE(second, first);
    EXPECT_EQ(quiet.stream(index).Uniform(), second);
  }
}

TEST(Scenario, RefusesAnUndeclaredInput) {
  EXPECT_THROW(Scenario(0, 0).input(0), std::out_of_range);
}

}  // namespace
}  // namespace stratopt
