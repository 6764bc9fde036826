#include "stratopt/problems/parser.h"

#include <array>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "stratopt/base/testing.h"

namespace stratopt::internal {
namespace {

absl::StatusOr<Expression> Parse(const std::string& text) {
  return ParseObjective(text, {{"a", "b"}}, {{"cost", "wait", "max"}});
}

Constraint ParseOne(const std::string& text) {
  return ParseConstraints({&text, 1}, {{"a", "b"}}, {{"cost", "wait", "max"}})
      .value()
      .front();
}

constexpr std::array<double, 2> kX = {2, 3};
constexpr std::array<double, 3> kOutputs = {10, 4, 7};

TEST(Expression, FollowsTheRulesOfArithmetic) {
  for (const auto& [text, value] : std::vector<std::pair<std::string, double>>{
           {"-a^2", -4},
           {"a^b^2", 512},
           {"a**-1", 0.5},
           {"cost - a - b", 5},
           {"cost / a / wait", 1.25},
           {"max(a, max, b) + min(a, -b)", 4},
           {"abs(a - b) * sqrt(wait)", 2},
           {"log(exp(a))", 2},
           {"prob(wait >= 4) + 2*prob(wait > 4) + 4*prob(a != b)", 5},
           {"cvar(cost - a, 1 - 0.05) + std(cost)", 8},
           {"mean(2) * a", 4}}) {
    EXPECT_DOUBLE_EQ(Parse(text).value().OfCall(kX, kOutputs), value) << text;
  }
}

TEST(Expression, NamesAnOutputOfAnyText) {
  const auto parse = [](const std::string& text) {
    return ParseObjective(text, {{"запас", "b"}}, {{"00_in", "a,b", "2"}});
  };
  EXPECT_EQ(parse("00_in + 2*`a,b` - `2` / запас").value().OfCall(kX, kOutputs),
            14.5);
  EXPECT_THAT(parse("a,b"), FailsWith("`a,b`"));
  EXPECT_THAT(parse("`a,b"), FailsWith("never closed"));
}

TEST(Expression, IsAMeanOnlyIfLinearInMeans) {
  for (const char* text :
       {"200*a + 5*wait", "a*b*wait", "cost / a^2", "mean(cost / wait)",
        "-prob(wait > 60)", "sqrt(a)"}) {
    EXPECT_TRUE(Parse(text).value().is_mean) << text;
  }
  for (const char* text :
       {"cost / wait", "cost * wait", "abs(cost)", "1 / cost", "cost^2",
        "max(cost, 0)", "std(cost)", "a + quantile(cost, 0.5)"}) {
    EXPECT_FALSE(Parse(text).value().is_mean) << text;
  }
}

TEST(Expression, HasItsDerivatives) {
  const Formula formula =
      Parse("a^b * sqrt(cost) / exp(b / wait) - max(a, log(cost)) + abs(-b)")
          .value()
          .formula;
  const std::vector<double> means = {10, 4};
  const Formula::Gradient gradient = formula.Differentiate(kX, means);
  for (size_t i = 0; i < 2; ++i) {
    std::array x = kX;
    std::vector<double> moved = means;
    x[i] += 1e-7;
    moved[i] += 1e-7;
    EXPECT_NEAR(gradient.by_variable[i],
                (formula(x, means) - gradient.value) / 1e-7, 1e-4);
    EXPECT_NEAR(gradient.by_value[i],
                (formula(kX, moved) - gradient.value) / 1e-7, 1e-4);
  }
}

TEST(Expression, SaysWhyACallIsOfNoUse) {
  const auto fault = [](const char* text) {
    return Parse(text).value().FaultOfCall(kX, kOutputs);
  };
  EXPECT_EQ(fault("mean(cost / (wait - 4))"), "divides by 0");
  EXPECT_EQ(fault("min(1, 1 / (a - 2))"), "divides by 0");
  EXPECT_EQ(fault("std(log(-wait))"), "takes the log of -4");
  // The mean of other calls need not be 0.
  EXPECT_EQ(fault("cost / (wait - 4)"), "");
}

TEST(Expression, PointsAtWhatIsWrong) {
  for (const auto& [text, error] :
       std::vector<std::pair<std::string, std::string>>{
           {"a + cvar(cots, 0.9)", "at character 10"},
           {"cots", "did you mean cost?"},
           {"quantil(cost, 0.9)", "did you mean quantile?"},
           {"std(a + mean(cost))", "inside another, at character 9"},
           {"cvar(cost, 95)", "between 0 and 1, such as 0.95, at character 12"},
           {"cvar(cost, 0)", "between 0 and 1"},
           {"quantile(cost, a)", "between 0 and 1"},
           {"cvar(cost)", "a level"},
           {"prob(wait)", "a comparison"},
           {"wait > 3", "inside prob()"},
           {"max(a)", "a second number"},
           {"std(cost, 2)", "expected )"},
           {"a(b + 1)", "no function"},
           {"cost / (1 - 1)", "divides by 0"},
           {"a + log(-1)", "undefined"},
           {"2 + 2", "no variable or output"}}) {
    EXPECT_THAT(Parse(text), FailsWith(error)) << text;
  }
  std::string many = "a";
  for (int i = 0; i <= 1000; ++i) {
    many += "+prob(wait>" + std::to_string(i) + ")";
  }
  EXPECT_THAT(Parse(many), FailsWith("over 1000 statistics"));
}

TEST(Constraint, KeepsItsNumberAsTheLimit) {
  for (const char* text :
       {"quantile(wait, 0.9) * a <= 15", "10 + 5 >= quantile(wait, 0.9) * a"}) {
    const Constraint constraint = ParseOne(text);
    EXPECT_EQ(constraint.limit, 15);
    EXPECT_EQ(constraint.relation, Relation::kAtMost);
    EXPECT_EQ(constraint.OfCall(kX, kOutputs), 8);
  }
  EXPECT_EQ(ParseOne("a*b >= cost").OfCall(kX, kOutputs), -4);
}

TEST(Constraint, IsHardOnlyAsAnInequalityOnVariables) {
  EXPECT_TRUE(ParseOne("a*b <= 6").nonlinear());
  EXPECT_TRUE(ParseOne("a*b <= 6").HoldsAt(kX));
  EXPECT_FALSE(ParseOne("sqrt(a - b) <= 6").HoldsAt(kX));
  EXPECT_TRUE(ParseOne("a*b == 6").on_outputs());
  EXPECT_FALSE(ParseOne("2^3*a + mean(wait / 2) <= 6").expression);
}

}  // namespace

}  // namespace stratopt::internal
