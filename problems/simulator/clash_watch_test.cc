#include "stratopt/problems/simulator/clash_watch.h"

#include "stratopt/base/output_file.h"
#include "stratopt/base/testing.h"
#include "stratopt/problems/simulator/scratch_folder.h"

namespace stratopt {
namespace {

using ::testing::HasSubstr;
using ::testing::Optional;

struct ClashWatchTest : testing::Test {
  void Alone(const std::string& point, double value) {
    watch.End(watch.Begin(), 1, point, {value});
  }

  std::optional<std::string> Together(const std::string& point, double first,
                                      double second, bool writes = true) {
    const ClashWatch::Ticket one = watch.Begin();
    const ClashWatch::Ticket other = watch.Begin();
    if (writes) WriteFile(folder.path() + "/input.dat", "1").IgnoreError();
    watch.End(one, 1, "other " + point, {first});
    return watch.End(other, 1, point, {second});
  }

  ScratchFolder folder = ScratchFolder::Make().value();
  ClashWatch watch{folder.path()};
};

TEST_F(ClashWatchTest, BlamesAFileForOneAnswerAtTwoPoints) {
  EXPECT_EQ(Together("1", 1.2345, 2.3456), std::nullopt);
  EXPECT_THAT(Together("2", 3.4567, 3.4567),
              Optional(HasSubstr("\"input.dat\" changed")));
  EXPECT_EQ(Together("3", 4.5678, 4.5678), std::nullopt);
}

TEST_F(ClashWatchTest, NoticesARequestWhoseAnswerChangesInCompany) {
  Alone("1", 5);
  Alone("1", 5);
  EXPECT_THAT(Together("1", 6, 7, /*writes=*/false),
              Optional(HasSubstr("gave 5 and then 7")));
}

TEST_F(ClashWatchTest, PassesOverSymmetriesPlateausAndCounts) {
  EXPECT_EQ(Together("1", 1.234567, 1.234567, /*writes=*/false), std::nullopt);
  Alone("2", 2.345678);
  EXPECT_EQ(Together("3", 2.345678, 2.345678), std::nullopt);
  EXPECT_EQ(Together("4", 1, 1), std::nullopt);
}

}  // namespace
}  // namespace stratopt
