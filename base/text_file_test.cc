#include "stratopt/base/text_file.h"

#include <fstream>
#include <string>

#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

using std::string_literals::operator""s;

TEST(DecodeText, GivesTheSameTextHoweverItWasSaved) {
  for (const std::string& bytes : {"a\xC3\xA9\n"s,
                                   "\xEF\xBB\xBF"
                                   "a\xC3\xA9\r\n"s,
                                   "a\xE9\r"s,
                                   "\xFF\xFE"
                                   "a\0\xE9\0\n\0"s,
                                   "\0a\0\xE9\0\n"s}) {
    EXPECT_EQ(DecodeText(bytes).value(), "a\xC3\xA9\n");
  }
}

TEST(DecodeText, RefusesWhatIsNotText) {
  EXPECT_THAT(DecodeText("PK\x03\x04..."), FailsWith("save it as CSV"));
  EXPECT_THAT(DecodeText("abc\0def"s), FailsWith("not a text file"));
}

TEST(ReadTextFile, NamesTheCause) {
  const std::string path = testing::TempDir() + "/large";
  std::ofstream(path) << std::string(2 << 20, 'a');
  EXPECT_THAT(ReadTextFile(path, 1 << 20), FailsWith("limit of 1 MiB"));
  EXPECT_THAT(ReadTextFile(path + "x", 9), FailsWith("No such file"));
  EXPECT_THAT(ReadTextFile(testing::TempDir(), 1 << 20),
              FailsWith("directory"));
}

}  // namespace
}  // namespace stratopt
