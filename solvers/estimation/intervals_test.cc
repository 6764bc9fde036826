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
    const internal::Variation seen = {second - first, true, first, second,
                                      (first + second) / 2};
    const Problem problem;
    ScenarioSet scenarios(problem, Sampler::kIid, 0);
    return Summarize(scenarios, values, {0.95, seen}).interval.high;
  };
  EXPECT_GT(high(12, 500), 100);
  EXPECT_LT(high(300, 800), 11);
}

}  // namespace

}  // namespace stratopt
