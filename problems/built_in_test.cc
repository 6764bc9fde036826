#include "stratopt/problems/built_in.h"

#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

TEST(BuiltInProblem, EveryNameGivesAValidProblem) {
  EXPECT_THAT(BuiltInProblemNames(), testing::Contains("san"));
  for (const std::string& name : BuiltInProblemNames()) {
    const TestProblem test = BuiltInProblem(name).value();
    EXPECT_EQ(Validate(test.problem), absl::OkStatus()) << name;
    EXPECT_GT(test.budget, 0) << name;
  }
}

TEST(BuiltInProblem, ACallOfTheWrongSizeFails) {
  for (const std::string& name : BuiltInProblemNames()) {
    const TestProblem test = BuiltInProblem(name).value();
    const std::vector<double> inputs(test.problem.inputs.input_count());
    Scenario right(0, 0, inputs);
    EXPECT_THAT(test.problem.objective({}, right), testing::IsNan());
    EXPECT_THAT(right.failure(), testing::HasSubstr("the call has 0 and"));
    EXPECT_TRUE(!test.means || test.means({}).empty());
    if (inputs.empty()) continue;
    Scenario bare(0, 0);
    EXPECT_THAT(test.problem.objective(test.problem.start, bare),
                testing::IsNan());
  }
}

TEST(BuiltInProblem, TakesSettingsAndForgetsThem) {
  EXPECT_EQ(BuiltInProblem("watson", "dimension=20")->problem.start.size(), 20);
  EXPECT_EQ(BuiltInProblem("watson")->problem.start.size(), 10);
}

TEST(BuiltInProblem, NamesWhatIsWrong) {
  EXPECT_THAT(BuiltInProblem("watsen"), FailsWith("watson"));
  EXPECT_THAT(BuiltInProblem("watson", "dimension=1"), FailsWith("dimension"));
  EXPECT_THAT(BuiltInProblem("san", "sigma=1"), FailsWith("sigma"));
}

}  // namespace
}  // namespace stratopt
