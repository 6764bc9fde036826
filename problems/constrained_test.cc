#include "stratopt/problems/constrained.h"

#include <vector>

#include "stratopt/base/testing.h"
#include "stratopt/sampling/estimate.h"

namespace stratopt {
namespace {

TEST(ConstrainedProblems, CallsHaveTheStatedMeans) {
  for (const TestProblem& test :
       {ServiceLevel(), Staffing(), Shares(), RosenSuzuki()}) {
    ASSERT_EQ(Validate(test.problem), absl::OkStatus());
    const std::vector<double> means = test.means(test.best_known);
    std::vector<RunningMoments> outputs(means.size());
    for (int number = 0; number < 40000; ++number) {
      Scenario scenario(1, number);
      outputs[0].Add(test.problem.objective(test.best_known, scenario));
      for (size_t i = 1; i < means.size(); ++i) {
        outputs[i].Add(scenario.outputs().at(i - 1));
      }
    }
    for (size_t i = 0; i < means.size(); ++i) {
      EXPECT_NEAR(outputs[i].mean(), means[i],
                  kSigmas * outputs[i].estimate().standard_error());
    }
  }
}

TEST(ConstrainedProblems, HaveTheirPublishedOptima) {
  using testing::DoubleNear;
  using testing::ElementsAre;
  const auto best = [](const TestProblem& test) {
    return test.means(test.best_known);
  };
  EXPECT_THAT(best(ServiceLevel()),
              ElementsAre(DoubleNear(812.762, 1e-3), DoubleNear(0.9, 1e-6)));
  EXPECT_THAT(best(Staffing()), ElementsAre(55, testing::Le(20)));
  EXPECT_THAT(best(Shares()), ElementsAre(DoubleNear(1.34143, 1e-5)));
  EXPECT_THAT(best(RosenSuzuki()), ElementsAre(-44, 0, -1, 0));
}

}  // namespace
}  // namespace stratopt
