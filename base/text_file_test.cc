#include "stratopt/base/text_file.h"

#include <fstream>
#include <string>

#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

using std::string_literals::operator""s;

TEST(DecodeText, GoesByAByteOrderMarkBeforeTheEncodingGiven) {
  for (const std::string& bytes :
       {"\xEF\xBB\xBFz\xC3\xA9\r\n"s, "z\xE9\r"s, "\xFF\xFEz\0\xE9\0\n\0"s,
        "\xFE\xFF\0z\0\xE9\0\n"s, "\xFF\xFE\0\0z\0\0\0\xE9\0\0\0\n\0\0\0"s}) {
    EXPECT_EQ(DecodeText(bytes, "cp1252").value(), "zé\n");
  }
  EXPECT_EQ(DecodeText("zé\n").value(), "zé\n");
}

TEST(DecodeText, NeverGuesses) {
  const std::string moscow = "city\n\xCC\xEE\xF1\xEA\xE2\xE0\n";
  EXPECT_THAT(DecodeText(moscow, ""), FailsWith("line 2 is not UTF-8"));
  EXPECT_THAT(DecodeText(moscow, ""), FailsWith("--encoding"));
  EXPECT_EQ(DecodeText(moscow, "cp1251").value(), "city\nМосква\n");
  EXPECT_THAT(DecodeText("z\0\n\0"s, ""), FailsWith("--encoding"));
  EXPECT_EQ(DecodeText("z\0\n\0"s, "utf-16le").value(), "z\n");
  EXPECT_THAT(DecodeText("z", "klingon"), FailsWith("none called"));
}

TEST(DecodeText, RefusesWhatIsNotText) {
  EXPECT_THAT(DecodeText("PK\x03\x04..."), FailsWith("save it as CSV"));
  EXPECT_THAT(DecodeText("abc\0def"s), FailsWith("zero byte"));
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
