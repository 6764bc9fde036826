#include "stratopt/solvers/journal/journal.h"

#include <cmath>
#include <filesystem>
#include <sstream>
#include <string>

#include "stratopt/base/testing.h"
#include "stratopt/solvers/journal/history.h"

namespace stratopt::journal {
namespace {

using ::testing::ElementsAre;
using ::testing::FieldsAre;
using ::testing::IsNan;

Settings WithBudget(int budget, const Settings& more = {}) {
  Settings settings = {
      {"start", "1,2"},
      {.name = "budget", .value = std::to_string(budget), .binding = false}};
  settings.insert(settings.end(), more.begin(), more.end());
  return settings;
}

std::string RequestAt(int call) {
  return FormatRequest(call, 7, {{0.1 * call, -2}}, {{1e-300}});
}

std::string Line(int call, const Answer& answer) {
  return FormatCall(RequestAt(call), answer);
}

absl::StatusOr<Contents> Read(const std::string& text,
                              const Settings& settings) {
  std::istringstream file(text);
  return Contents::Read(file, settings);
}

TEST(Format, ACallComesBackExactly) {
  std::string line = Line(3, {1.0 / 3, "tab\there\nand \xff", {-0.0, 5e-324}});
  line.pop_back();
  const CallLine call = ParseCall(line).value();
  EXPECT_EQ(call.number, 3);
  EXPECT_THAT(call.answer, FieldsAre(1.0 / 3, "tab\there\nand \xff",
                                     ElementsAre(0, 5e-324)));
  EXPECT_THAT(ParseRequest(call.request).value(),
              FieldsAre(7, ElementsAre(0.1 * 3, -2), ElementsAre(1e-300)));
  EXPECT_TRUE(ParseCall(line + "\r"));
}

TEST(Format, AnyChangedOrMissingByteSpoilsALine) {
  std::string line = Line(3, {4});
  line.pop_back();
  for (size_t i = 0; i < line.size(); ++i) {
    std::string changed = line;
    changed[i] ^= 1;
    EXPECT_FALSE(ParseCall(changed)) << i;
    EXPECT_FALSE(ParseCall(line.substr(0, i))) << i;
  }
}

TEST(Contents, ACutAnywhereIsMendedByAppending) {
  const Settings settings = WithBudget(50);
  const std::string whole =
      FormatHeader(WithBudget(50)) + Line(0, {4}) + Line(1, {5});
  for (size_t size = 0; size <= whole.size(); ++size) {
    const std::string cut = whole.substr(0, size);
    const Contents mended =
        Read(cut + Read(cut, settings)->repair() + Line(2, {6}), settings)
            .value();
    EXPECT_EQ(mended.Find(RequestAt(2))->value, 6) << size;
    EXPECT_EQ(mended.Find(RequestAt(1)).has_value(), size + 1 >= whole.size())
        << size;
  }
}

TEST(Contents, TheLatestAnswerCounts) {
  const Contents contents =
      Read(FormatHeader(WithBudget(9)) + Line(0, {NAN, "down"}) + Line(0, {4}),
           WithBudget(9))
          .value();
  EXPECT_THAT(contents.Find(RequestAt(0)).value(),
              FieldsAre(4, "", ElementsAre()));
  EXPECT_EQ(contents.size(), 1);
}

TEST(Contents, ABudgetMayOnlyGrow) {
  std::string text =
      FormatHeader(WithBudget(50)) + Line(0, {4}) + Line(41, {5});
  text += Read(text, WithBudget(200))->repair() + Line(42, {6});
  EXPECT_THAT(Read(text, WithBudget(200))->stages(),
              ElementsAre(FieldsAre(50, 0, 0), FieldsAre(200, 42, 0)));
  EXPECT_EQ(Read(text, WithBudget(200))->repair(), "");
  EXPECT_THAT(Read(text, WithBudget(50))->stages(),
              ElementsAre(FieldsAre(50, 0, 0)));
  EXPECT_THAT(Read(text, WithBudget(300))->stages().back(),
              FieldsAre(300, 43, 0));
  EXPECT_THAT(Read(text, WithBudget(100)), FailsWith("not lowered to 100"));
}

TEST(Contents, AMissingSettingMeansWhatItImplies) {
  const std::string old = FormatHeader(WithBudget(9)) + Line(0, {4});
  EXPECT_THAT(Read(old, WithBudget(9, {{"batch", "8", "1"}})),
              FailsWith("batch is \"1\", not \"8\""));
  EXPECT_TRUE(Read(old, WithBudget(9, {{"batch", "1", "1"}})).ok());
  EXPECT_TRUE(Read(old, WithBudget(9, {{"new", "8"}})).ok());
}

TEST(Contents, ASettingThatIsOnlyOnRecordMayChange) {
  EXPECT_TRUE(
      Read(
          FormatHeader(WithBudget(9, {{"revision", "3"}})) + Line(0, {4}),
          WithBudget(9, {{.name = "revision", .value = "4", .binding = false}}))
          .ok());
}

TEST(Contents, OnlyTheLatestPathIsReplayed) {
  const Contents contents =
      Read(FormatHeader(WithBudget(9)) + Line(0, {4}) + Line(1, {5}) +
               FormatStage({9, 2, 4}) + Line(2, {6}),
           WithBudget(9))
          .value();
  EXPECT_EQ(contents.path_start(), 1);
  EXPECT_THAT(contents.stages().back(), FieldsAre(9, 2, 4));
  EXPECT_TRUE(contents.Conflicts(2, false));
  EXPECT_FALSE(contents.Conflicts(3, false));
}

TEST(History, HasEachCallOnceAndInOrder) {
  std::istringstream file(FormatHeader(WithBudget(9)) + Line(2, {HUGE_VAL}) +
                          Line(1, {NAN, "down"}) + "torn\n" +
                          FormatStage({20, 3}) + Line(0, {4}) + Line(1, {5}));
  const History history = ReadHistory(file).value();
  EXPECT_THAT(history.variables, ElementsAre("x1", "x2"));
  ASSERT_EQ(history.calls.size(), 3);
  EXPECT_THAT(history.calls[0].outputs, ElementsAre(4));
  EXPECT_THAT(history.calls[1].outputs, ElementsAre(5));
  // It would have been stored with a reason, had the question needed it.
  EXPECT_THAT(history.calls[2].outputs, ElementsAre(HUGE_VAL));
  EXPECT_EQ(history.calls[2].failure, "");
  EXPECT_EQ(history.damaged_lines, 1);
}

TEST(Journal, KeepsWhatWasAppendedAndLeavesARefusedFileAlone) {
  const std::string path = testing::TempDir() + "/kept.journal";
  std::filesystem::remove(path);
  EXPECT_TRUE(Journal::Open(path, WithBudget(9))
                  .value()
                  ->Append(RequestAt(0), {4}, CallPurpose::kSearch));
  const auto size = std::filesystem::file_size(path);
  EXPECT_THAT(Journal::Open(path, {{"start", "3"}, {"budget", "99"}}),
              FailsWith("its start is"));
  EXPECT_EQ(std::filesystem::file_size(path), size);
  EXPECT_EQ(Journal::Open(path, WithBudget(9))
                .value()
                ->contents()
                .Find(RequestAt(0))
                ->value,
            4);
  EXPECT_THAT(Journal::Open("/dev/null", {}), FailsWith("not a regular file"));
}

}  // namespace
}  // namespace stratopt::journal
