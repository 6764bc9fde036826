#include "stratopt/problems/constraint.h"

#include <string>
#include <vector>

#include "stratopt/base/testing.h"
#include "stratopt/problems/parser.h"
#include "stratopt/problems/problem.h"

namespace stratopt::internal {
namespace {

using Terms = Constraint::Terms;

absl::StatusOr<Constraint> Parse(const std::string& text) {
  const auto all =
      ParseConstraints({&text, 1}, {{"a", "b", "e1"}}, {{"cost", "wait"}});
  if (!all.ok()) return all.status();
  return all->front();
}

TEST(Constraint, GathersNamesOnTheLeftAndNumbersOnTheRight) {
  for (const char* text :
       {"-1*a +2.5*b <= 3", "2.5*b-a<=3", "b*5/2 - 1 <= a + 2",
        "-(a - 2.5*b) \u2264 3e0", "2*(b + 1) + .5*b + 0*e1 \u2212 a <= 5",
        "  - - b*2.5 + -a <= +3 "}) {
    const Constraint constraint = Parse(text).value();
    EXPECT_EQ(constraint.variables, (Terms{{0, -1}, {1, 2.5}})) << text;
    EXPECT_EQ(constraint.limit, 3) << text;
    EXPECT_EQ(constraint.relation, Relation::kAtMost) << text;
    EXPECT_FALSE(constraint.on_outputs());
  }
}

TEST(Constraint, MayMixOutputsAndVariables) {
  const Constraint constraint = Parse("wait >= 2*e1 - cost").value();
  EXPECT_EQ(constraint.outputs, (Terms{{0, 1}, {1, 1}}));
  EXPECT_EQ(constraint.variables, (Terms{{2, -2}}));
  EXPECT_EQ(constraint.Excess(-4), 4);
}

TEST(Constraint, HoldsToWithinRounding) {
  const Constraint sum = Parse("a + b == 0.3").value();
  EXPECT_TRUE(sum.HoldsAt({{0.1, 0.2, 0}}));
  EXPECT_FALSE(sum.HoldsAt({{0.1, 0.2 - 2e-9, 0}}));
}

TEST(Constraint, NamesWhatIsWrong) {
  for (const auto& [text, error] :
       std::vector<std::pair<std::string, const char*>>{
           {"wiat <= 1", "did you mean wait?"},

           {"2a <= 1", "write a product as 2*x"},
           {"a <= 1 and a >= 0", "each constraint by itself"},
           {"a < 1", "expected <=, >= or =="},
           {"a <= 1,5", "at \",5\""},
           {"a <= 90%", "at \"%\""},
           {"0 <= a <= 1", "two constraints"},
           {"a <=", "it ends where a name or a number should be"},
           {"(a <= 1", "expected )"},
           {"a - a <= 1", "no variable or output"},
           {"a/0 <= 1", "divides by 0"},
           {"1e999*a <= 1", "too large"},
           {std::string(99, '(') + "a", "nested too deeply"},
           {std::string(2 << 20, ' '), "megabyte"}}) {
    EXPECT_THAT(Parse(text), FailsWith(error)) << text.substr(0, 20);
  }
}

TEST(Validate, NamesTheVariableOrNameAtFault) {
  const auto with = [](const std::vector<Variable>& variables,
                       const std::vector<std::string>& outputs = {}) {
    return Validate(
        {.objective = [](std::span<const double>, Scenario&) { return 0.0; },
         .start = {1, 2},
         .lower = {0},
         .variables = variables,
         .outputs = outputs});
  };
  EXPECT_THAT(with({{"a"}, {.name = "rate", .log = true}}),
              FailsWith("variable rate: a log scale cannot reach 0"));
  EXPECT_THAT(with({{"a"}}),
              FailsWith("1 variables are named but start has 2"));
  EXPECT_THAT(with({{"a"}, {"a"}}), FailsWith("a is used twice"));
  EXPECT_THAT(with({}, {"cost", "x2"}), FailsWith("x2 is used twice"));
  EXPECT_THAT(with({{"a"}, {"on time"}}), FailsWith("cannot be a name"));
  EXPECT_THAT(with({{"a"}, {.integer = true, .step = 0.5}}),
              FailsWith("step of 0.5"));
  EXPECT_TRUE(with({{"gr\u00F6\u00DFe"}, {"line.2"}}).ok());
}

}  // namespace
}  // namespace stratopt::internal
