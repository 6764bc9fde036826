#include "stratopt/problems/catalogue.h"

#include <cmath>

#include "stratopt/base/testing.h"
#include "stratopt/sampling/estimate.h"

namespace stratopt {
namespace {

Estimate MeanAt(const Problem& problem, const std::vector<double>& x,
                int count) {
  std::vector<double> uniforms(problem.inputs.uniform_count());
  std::vector<double> inputs(problem.inputs.input_count());
  Stream stream(1);
  RunningMoments values;
  for (int number = 0; number < count; ++number) {
    stream.Fill(uniforms);
    problem.inputs.Apply(uniforms, inputs);
    Scenario scenario(2, number, inputs);
    values.Add(problem.objective(x, scenario));
  }
  return values.estimate();
}

// Values with an error are from an independent implementation; the rest are
// exact.
struct Reference {
  const char* name;
  double at_start;
  double start_error;
  double at_best;
  double best_error;
};

using ReferenceTest = testing::TestWithParam<Reference>;

TEST_P(ReferenceTest, MatchesAtTheStartAndTheBestKnownPoint) {
  const Reference& reference = GetParam();
  const TestProblem test = FindProblem(reference.name)->make().value();
  ASSERT_TRUE(Validate(test.problem).ok());
  const Estimate start = MeanAt(test.problem, test.problem.start, 60000);
  const Estimate best = MeanAt(test.problem, test.best_known, 60000);
  EXPECT_NEAR(
      start.mean, reference.at_start,
      kSigmas * std::hypot(start.standard_error(), reference.start_error));
  EXPECT_NEAR(
      best.mean, reference.at_best,
      kSigmas * std::hypot(best.standard_error(), reference.best_error));
}

INSTANTIATE_TEST_SUITE_P(
    Problems, ReferenceTest,
    testing::Values(
        Reference{"san", 54.145, 0.014, 18.049, 0.002},
        Reference{"ambulance_square", 15.377, 0.007, 12.688, 0.005},
        Reference{"facility_location", 0.8586, 2e-4, 0.6321, 5e-4},
        Reference{"newsvendor", 0, 0, -0.4640, 1e-4},
        Reference{"mm1_queue", 2.7859, 1e-4, 1.5508, 4e-4},
        Reference{"ss_inventory", 620.48, 0.11, 517.24, 0.10},
        Reference{"rosenbrock_multiplicative", 33.838208, 0, 0.46317884, 0},
        Reference{"watson", 40.54, 0.01, 0.2014, 3e-4},
        Reference{"rosenbrock_uniform", 24.2 + 0.02 / 3, 0, 0.02 / 3, 0},
        // exp(-h' S h / 2) for the holdings h at unit risk aversion.
        Reference{"portfolio", 1, 0, std::exp(-0.2664 / 2), 0},
        Reference{"quartic", 810000, 0, 0, 0},
        Reference{"rosenbrock_additive", 267.62, 0, 0, 0},
        Reference{"schittkowski", 32.0 * 44 * 44 * 44 * 44, 0, 0, 0}),
    [](const auto& info) { return info.param.name; });

TEST(Catalogue, ModelFitIsLeastAtItsBestKnownPoint) {
  const TestProblem test = FindProblem("model_fit")->make().value();
  const auto total = [&](const std::vector<double>& x) {
    double sum = 0;
    std::vector<double> row(4);
    for (int64_t i = 0; i < test.problem.inputs.row_count(); ++i) {
      test.problem.inputs.Row(i, row);
      Scenario scenario(0, 0, row);
      sum += test.problem.objective(x, scenario);
    }
    return sum;
  };
  EXPECT_NEAR(total(test.best_known) / 4000, 0.04,
              kSigmas * 0.04 * std::sqrt(2.0 / 2000));
  for (size_t i = 0; i < 2 * test.best_known.size(); ++i) {
    std::vector<double> x = test.best_known;
    x[i / 2] += i % 2 == 0 ? 1e-5 : -1e-5;
    EXPECT_GT(total(x), total(test.best_known));
  }
}

TEST(Catalogue, OptionsReachTheProblem) {
  const Recipe<TestProblem> watson = FindProblem("watson").value();
  ASSERT_TRUE(watson.options.Set("dimension", "20").ok());
  EXPECT_EQ(watson.make()->problem.start.size(), 20);

  const Recipe<TestProblem> quartic = FindProblem("quartic").value();
  ASSERT_TRUE(quartic.options.Set("sigma", "10").ok());
  constexpr int kCount = 10000;
  EXPECT_NEAR(MeanAt(quartic.make()->problem, {0}, kCount).variance * kCount,
              100, kSigmas * 100 * std::sqrt(2.0 / kCount));
}

}  // namespace
}  // namespace stratopt
