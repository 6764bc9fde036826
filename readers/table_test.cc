#include "stratopt/readers/table.h"

#include <cmath>

#include "stratopt/base/testing.h"
#include "stratopt/readers/data.h"

namespace stratopt {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::vector<double> Values(absl::string_view text,
                           const TableOptions& options = {}) {
  const absl::StatusOr<Table> table = ParseTable(text, options);
  EXPECT_TRUE(table.ok()) << text << "\n" << table.status();
  return table.ok() ? table->values : std::vector<double>();
}

TEST(ParseTable, ReadsEveryFormAsTheCleanFile) {
  for (const char* text : {
           "a,b\n1.5,-2.25\n1234.5,0.011\n",
           "1.5,-2.25\n1234.5,0.011",
           "a\tb\n1.5\t-2.25\n1234.5\t0.011\n",
           "a;b\n1,5;-2,25\n1.234,5;0,011\n",
           "a|b\n1.5|-2.25\n1234.5|0.011\n",
           "sep=;\na;b\n1.5;-2.25\n1234.5;0.011\n",
           "# a b\n  1.5   -2.25\n# a note\n1234.5  1.1e-2 \n",
           "\"a\",\"b,\n\"\"c\"\"\"\n\"1,5\",\"-2,25\"\n\"1234,5\",\"0,011\"\n",
           "\na, b,\n\n1.5, -2.25,\n,,\n1234.5, 0.011,\n\n",
           "Prices for 2024\n\na,b\n1.5,-2.25\n1234.5,0.011\n",
           "Prices,,\nYear,2024,\n,a,b\n,kg,m\n,1.5,-2.25\n,1234.5,0.011\n",
           "```csv\na,b\n1.5,-2.25\n1234.5,0.011\n```\n",
           "a,b\n-,-\n1.5,-2.25\n1234.5,0.011\n",
           "a,b\n$1.50,(2.25)\n\"$1,234.50\",1.1%\n",
           ",a,b\n0,1.5,-2.25\n1,1234.5,0.011\n",
           "0,1\n1.5,-2.25\n1234.5,0.011\n",
           "\"a\" \"b\"\n\"1\" 1.5 -2.25\n\"2\" 1234.5 0.011\n",
           "t,a,n,b\n31.12.24,1.5,A B,-2.25\n1/1/25 9:00,1234.5,,0.011\n",
           "id,a,b\n#1001,1.5,-2.25\n#1002,1234.5,0.011\n",
           "#1001,1.5,-2.25\n#1002,1234.5,0.011\n",
           "#####\n#seed,42\n## Part 1\n1.5,-2.25\n#7.5,1\n1234.5,0.011\n",
           ",a,b\n192607,1.5,-2.25\n192608,1234.5,0.011\n",
           "Unnamed: 0,a,b\n17,1.5,-2.25\n4,1234.5,0.011\n",
           "id,a,b\nA1,1.5,-2.25\n#2,1234.5,0.011\n",
       }) {
    EXPECT_THAT(Values(text), ElementsAre(1.5, -2.25, 1234.5, 0.011)) << text;
  }
}

TEST(ParseTable, ReadsTheSmallestTables) {
  EXPECT_THAT(Values("7"), ElementsAre(7));
  EXPECT_THAT(Values("Title\ndemand\n7\n8\n"), ElementsAre(7, 8));
  EXPECT_THAT(Values("a,a,b\n1,1,2\n"), ElementsAre(1, 1, 2));
  EXPECT_THAT(Values("0,1\n1,0\n"), ElementsAre(0, 1, 1, 0));
}

TEST(ParseTable, SaysWhatItLeftOut) {
  EXPECT_THAT(ParseTable(",x\n192607,1\n192608,2\n", {})->summary,
              HasSubstr("left out column 1"));
  EXPECT_THAT(ParseTable("x,y\n1,2\n#3.5,4\n", {})->summary,
              HasSubstr("rows turned off by #: 1"));
  EXPECT_THAT(ParseTable("x,notes\n1,\n2,\n", {})->summary,
              HasSubstr("left out \"notes\""));
  EXPECT_THAT(ParseTable("date,x\n20240101,1\n", {})->summary,
              HasSubstr("1 row of \"x\"; left out \"date\""));
}

TEST(ParseTable, PicksColumnsByNameNumberOrRange) {
  constexpr char kText[] = "a,b,Cost,d\n1,2,3,NA\n";
  EXPECT_THAT(Values(kText, {"cost, 1-2"}), ElementsAre(3, 1, 2));
  EXPECT_THAT(ParseTable(kText, {"Cots"}), FailsWith("choose from a, b, Cost"));
  EXPECT_THAT(ParseTable(kText, {"5"}), FailsWith("1 to 4"));
  EXPECT_THAT(ParseTable("a,a\n1,2", {"a"}), FailsWith("several"));
}

TEST(ParseTable, NamesTheLineAndColumnOfAFault) {
  for (const auto& [text, expected] :
       std::vector<std::pair<const char*, const char*>>{
           {"a,b\n1,2\n\n3,\n", "line 4, column 2 (\"b\"): the cell is empty"},
           {"a,b\nNA,2\n3,4\n", "line 2, column 1"},
           {"NA,NA\n3,4\n", "line 1, column 1"},
           {"a,b\n1,2\n#N/A,4\n", "line 3, column 1"},
           {"a,b\n1,2\n#1001,4\n", "line 3, column 1"},
           {"a,b\n1,2\n#####,4\n", "line 3, column 1"},
           {"a,b\n1,2\n#####,#####\n", "line 3, column 1"},
           {"a;b\n1;2\n#NV;4\n", "line 3, column 1"},
           {"a b\n1 2\n#BEZUG 4\n", "line 3, column 1"},
           {"a\n1\n#####\n2\n", "line 3, column 1"},
           {"a\n1\n#NV\n2\n", "line 3, column 1"},
           {"a,b\n1,2\n3,inf\n", "line 3, column 2"},
           {"a,b\n1,2\n3\n5,6\n", "line 3, column 2"},
           {"1.5\n3,4\n5,6\n", "line 1, column 2"},
           {"a,b\n1,2\n3,4,5\n5,6\n", "line 3, column 3"},
           {"a,b\n1,5,2,5\n", "the header on line 1 has 2"},
           {"a,b\n1,2\na,b\n3,4\n", "line 3, column 1"},
           {"a,b\n1,2\n3,\"4\n", "line 3, column 2: a quote is never closed"},
           {"a,b\n1,2 kg\n3,4 kg\n", "line 2, column 2"},
           {"a;b\n1,5;2,5\n1.5;3\n", "line 3, column 1"},
           {"who,a\nA,1\nTotal,1\n", "line 3 looks like a total"},
           {"a,b\n1,2.0±0.1\n3,4±1\n", "line 2, column 2"},
           {"a,b\n1,12kg\n3,4kg\n", "line 2, column 2"},
           {"a,b\n1,\n2,\n", "line 2, column 2"},
           {"a\nabout 5\n2\n", "line 2, column 1"},
           {"a\n１２\n2\n", "line 2, column 1"},
           {"a\n<0.5\n2\n", "line 2, column 1"},
           {"a,b\n2026-01-01,1,2\n2026-01-02,3,4\n", "header on line 1 has 2"},
           {"a,b\n1,5,2\n2,3,4\n", "header on line 1 has 2"},
           {"a,b\n", "no rows"},
           {"", "no rows"},
       }) {
    EXPECT_THAT(ParseTable(text, {}), FailsWith(expected)) << text;
  }
}

TEST(ParseTable, AsksRatherThanGuesses) {
  const TableOptions comma = {.decimal = DecimalMark::kComma};
  EXPECT_THAT(ParseTable("a\tb\n1,234\t5\n", {}), FailsWith("1234 or 1.234"));
  EXPECT_THAT(Values("a\tb\n1,234\t5\n", comma), ElementsAre(1.234, 5));
  EXPECT_THAT(ParseTable("a\n1,5\n2,25\n", {}), FailsWith("--decimal"));
  EXPECT_THAT(Values("a\n1,5\n2,25\n", comma), ElementsAre(1.5, 2.25));
  EXPECT_THAT(ParseTable("a,2020\n1,2\n", {}), FailsWith("--header=yes"));
  EXPECT_THAT(Values("a,2020\n1,2\n", {.header = true}), ElementsAre(1, 2));
}

TEST(ParseTable, NeverDropsAGapUnlessToldTo) {
  for (const char* text : {"x\n1\n\"\"\n2\n", "x\n\"\"\n1\n2\n",
                           "x\n1\n2\n\"\"\n", "x\n1\n\n2\n", "x\n1\nNA\n2\n"}) {
    EXPECT_THAT(ParseTable(text, {}), FailsWith("--drop-missing")) << text;
    EXPECT_THAT(Values(text, {.drop_missing = true}), ElementsAre(1, 2));
  }
}

TEST(ParseTable, NeverTakesACodeForANumber) {
  for (const char* text :
       {"x\n1\n-9999\n2\n", "x\n-1\n-99.99\n2\n", "x\n1\n9999.0\n2\n"}) {
    EXPECT_THAT(ParseTable(text, {}), FailsWith("line 3")) << text;
    EXPECT_THAT(ParseTable(text, {}), FailsWith("--missing")) << text;
    EXPECT_EQ(Values(text, {.missing = NAN}).size(), 3);
  }
  EXPECT_THAT(Values("x\n1\n-9999\n", {.missing = -9999, .drop_missing = true}),
              ElementsAre(1));
  EXPECT_THAT(Values("x\n-80\n-99\n9999\n5000\n"),
              ElementsAre(-80, -99, 9999, 5000));
}

TEST(CheckAllAreInputs, RefusesAColumnThatMayLabelTheRows) {
  for (const char* text :
       {"id,a\n17,0.5\n4,2\n", "a,Customer ID\n0.5,17\n2,4\n",
        "year,a\n2020,1\n2024,0\n", "Tag,a\n1,4\n2,4\n3,1\n4,0\n5,3\n"}) {
    EXPECT_THAT(CheckAllAreInputs(ParseTable(text, {}).value()),
                FailsWith("--columns"))
        << text;
  }
  EXPECT_EQ(CheckAllAreInputs(*ParseTable("hours,a\n3,1\n1,2\n2,3\n", {})),
            absl::OkStatus());
}

TEST(ParseTable, RefusesTooManyColumns) {
  std::string row = "1";
  for (int column = 0; column < 10000; ++column) row += ",1";
  EXPECT_THAT(ParseTable(row, {}), FailsWith("10000 columns"));
}

}  // namespace
}  // namespace stratopt
