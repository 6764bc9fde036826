#include "stratopt/solvers/estimation/intervals.h"

#include <cmath>
#include <vector>

#include "gtest/gtest.h"
#include "stratopt/sampling/sampler.h"

namespace stratopt {
namespace {

TEST(Summarize, AllowsOnlyForAnEventThatALikePointHasMet) {
  const std::vector<double> values = {9.1,  10.2, 11.3, 9.4, 10.5, 9.6,
                                      10.7, 9.8,  10.9, 8.5, 10.1, 9.9};
  const auto high = [&](double first, double second) {
    NoiseRecord record(1);
    record.Visit(Vector::Zero(1));
    record.Note(0, {&first, 1});
    record.Note(1, {&second, 1});
    const Problem problem;
    ScenarioSet scenarios(problem, Sampler::kIid, 0);
    return Summarize(scenarios, values, {0.95, record.variation(0)})
        .interval.high;
  };
  EXPECT_GT(high(12, 500), 100);
  EXPECT_LT(high(300, 800), 11);
}

TEST(TwoSidedQuantile, IsExactWithFewDegreesOfFreedom) {
  EXPECT_NEAR(TwoSidedQuantile(0.95, 1), 12.7062, 1e-4);
  EXPECT_NEAR(TwoSidedQuantile(0.95, 1.5), 6.0167, 1e-4);
  EXPECT_NEAR(TwoSidedQuantile(0.99, 3), 5.8409, 1e-4);
  EXPECT_NEAR(TwoSidedQuantile(0.95, HUGE_VAL), 1.96, 1e-4);
}

}  // namespace

}  // namespace stratopt
