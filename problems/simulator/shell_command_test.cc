#include "stratopt/problems/simulator/shell_command.h"

#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

TEST(FillPlaceholders, FillsThoseThatStandForAWord) {
  EXPECT_EQ(FillPlaceholders("bb {} | tail"), R"(bb "${1}" | tail)");
  EXPECT_EQ(FillPlaceholders("bb --in={} && cat {}.out"),
            R"(bb --in="${1}" && cat "${1}".out)");
  EXPECT_EQ(FillPlaceholders(R"(bb "{}" '{}')"), R"(bb "${1}" ''"${1}"'')");
}

TEST(FillPlaceholders, LeavesThoseOfOtherPrograms) {
  for (const char* command :
       {"bb", "python3 -c 'd = {}'", R"x(python3 -c "print('{}'.format(1))")x",
        "awk '/x/ {}'", R"(echo \{})", "ls | xargs -I {} bb {}",
        R"(find . -exec bb {} \;)"}) {
    EXPECT_EQ(FillPlaceholders(command), std::nullopt) << command;
  }
}

TEST(LastOfSeveral, NamesWhatAnAppendedWordGoesTo) {
  EXPECT_EQ(LastOfSeveral("bb | /usr/bin/tail -n 1"), "tail");
  EXPECT_EQ(LastOfSeveral("cd x && ./bb 2>&1"), "bb");
  EXPECT_EQ(LastOfSeveral("awk '{ a; b }' 2>&1"), "");
}

TEST(EndsInPipe, OnlyIfTheLastProgramReadsOne) {
  EXPECT_TRUE(EndsInPipe("cd x && bb | awk '{ print; }'"));
  for (const char* command :
       {"a | b; bb", "a || bb", "awk '/a|b/'", "bb", "cat $1 | bb #"}) {
    EXPECT_FALSE(EndsInPipe(command)) << command;
  }
}

}  // namespace
}  // namespace stratopt
