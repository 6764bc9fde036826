#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "stratopt/base/testing.h"
#include "stratopt/solvers/minimize.h"
#include "stratopt/solvers/testing.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;
using Curve = std::function<double(Point x, double time, Stream& stream)>;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

double Decay(Point x, double time, Stream& /*stream*/) {
  return x[0] * std::exp(-x[1] * time);
}

// The data are those of Decay at (5, 0.7), at `count` times from 0 to 3.
Problem Fit(const Curve& curve, const std::vector<double>& start,
            int count = 12) {
  Problem problem = {
      .objective =
          [=](Point x, Scenario& scenario) {
            std::vector<double> outputs(count);
            Stream stream(scenario.key(), 0, scenario.number());
            for (int i = 0; i < count; ++i) {
              outputs[i] = curve(x, 3.0 * i / count, stream);
            }
            scenario.SetOutputs({outputs.begin() + 1, outputs.end()});
            return outputs[0];
          },
      .start = start};
  for (int i = 0; i < count; ++i) {
    problem.observed.push_back(5 * std::exp(-2.1 * i / count));
  }
  return problem;
}

TEST(Calibration, WithNoNoiseTakesFewCalls) {
  Problem problem = Fit(Decay, {1, 0.1});
  problem.observed[3] = NAN;
  const Result result = Minimize(problem, {.budget = 30}).value();
  EXPECT_NEAR(result.x[0], 5, 1e-3);
  EXPECT_NEAR(result.x[1], 0.7, 1e-3);
  EXPECT_EQ(result.calibration.value().observations, 11);
  EXPECT_LT(result.calibration.value().rms_error, 1e-2);
}

TEST(Calibration, HasTheErrorsOfALinearRegression) {
  Problem problem = Fit([](Point x, double, Stream&) { return x[0]; }, {1}, 16);
  problem.sigma = {2};
  const Result result = Minimize(problem, {.budget = 200}).value();
  EXPECT_EQ(result.termination, Termination::kConverged);
  const Parameter mean = result.calibration.value().parameters[0];
  EXPECT_NEAR(mean.data_error, 0.5, 1e-6);
  EXPECT_NEAR(mean.interval.high - mean.estimate, 0.98, 1e-3);

  problem.sigma = {0.01};
  const Result poor = Minimize(problem, {.budget = 200}).value();
  EXPECT_THAT(poor.notes, Contains(HasSubstr("the model misses the data")));
  EXPECT_GT(poor.calibration.value().parameters[0].data_error, 0.2);
}

TEST(Calibration, WithNoSigmaTakesItFromTheResiduals) {
  Problem problem = Fit([](Point x, double, Stream&) { return x[0]; }, {1}, 4);
  problem.observed = {1, 2, 4, 5};
  const Calibration found =
      Minimize(problem, {.budget = 200}).value().calibration.value();
  EXPECT_NEAR(found.residual_sigma, std::sqrt(10.0 / 3), 1e-6);
  // Student's quantile at three degrees of freedom.
  EXPECT_NEAR(found.parameters[0].interval.high,
              3 + 3.18245 * found.residual_sigma / 2, 1e-4);
  EXPECT_TRUE(found.at_bounds.empty());

  const Calibration exact = Minimize(Fit(Decay, {1, 0.1}), {.budget = 200})
                                .value()
                                .calibration.value();
  EXPECT_LT(exact.parameters[0].standard_error, 1e-7);
}

TEST(Calibration, NamesAParameterOnItsBound) {
  for (const double bound : {0.6, 0.7}) {
    Problem problem = Fit(Decay, {1, 0.1});
    problem.upper = {10, bound};
    const Calibration found =
        Minimize(problem, {.budget = 200}).value().calibration.value();
    EXPECT_THAT(found.at_bounds, ElementsAre("x2"));
    EXPECT_GT(found.parameters[1].standard_error, 0);
    EXPECT_LE(found.parameters[1].interval.high, bound);
  }
}

// The errors are those of least squares in exact arithmetic. The slopes along
// the coefficients are all but parallel.
TEST(Calibration, HasTheErrorsOfAPolynomialInYears) {
  for (const std::vector<double>& errors :
       {std::vector{1.0106e+03, 1.0081e+00, 2.5140e-04},
        std::vector{2.5901e+05, 3.8756e+02, 1.9330e-01, 3.2136e-05}}) {
    Problem problem = Fit(
        [](Point x, double time, Stream&) {
          const double year = 1990 + std::round(time * 31 / 3);
          double value = 0;
          for (size_t k = x.size(); k-- > 0;) value = value * year + x[k];
          return value;
        },
        std::vector<double>(errors.size()), 31);
    problem.sigma = {0.1};
    for (int i = 0; i < 31; ++i) {
      problem.observed[i] = 3 + 0.2 * i + 0.01 * i * i + 0.05 * std::sin(i * i);
    }
    const Calibration found =
        Minimize(problem, {.budget = 1000}).value().calibration.value();
    for (size_t k = 0; k < errors.size(); ++k) {
      EXPECT_NEAR(found.parameters[k].data_error / errors[k], 1, 0.01)
          << errors.size() << " " << k;
    }
  }
}

// The model of NIST's Bennett5 near its solution, at even times over the same
// range. The errors are those that its exact slopes give.
TEST(Calibration, HasTheErrorsOfACurvedNarrowValley) {
  const auto curve = [](Point x, double time) {
    return x[0] * std::pow(x[1] + 7.5 + 1.6 * time, -1 / x[2]);
  };
  Problem problem =
      Fit([&](Point x, double time, Stream&) { return curve(x, time); },
          {-2000, 50, 0.8}, 30);
  problem.sigma = {0.002};
  for (int i = 0; i < 30; ++i) {
    problem.observed[i] = curve({{-2523.5, 46.737, 0.93218}}, 0.1 * i);
  }
  const Calibration found =
      Minimize(problem, {.budget = 1000}).value().calibration.value();
  const std::vector errors = {519.95, 2.1548, 0.035566};
  for (size_t k = 0; k < errors.size(); ++k) {
    EXPECT_NEAR(found.parameters[k].data_error / errors[k], 1, 0.01) << k;
  }
}

// The mean squared error would be least near 1.
TEST(Calibration, DoesNotRewardAQuietModel) {
  const Problem problem = Fit(
      [](Point x, double time, Stream& stream) {
        return x[0] * (std::exp(-0.7 * time) + stream.Normal());
      },
      {2});
  for (const bool integer : {false, true}) {
    Problem restricted = problem;
    restricted.variables = {{.integer = integer}};
    int near = 0;
    for (uint64_t seed = 0; seed < 30; ++seed) {
      near +=
          std::abs(
              Minimize(restricted, {.budget = 400, .seed = seed}).value().x[0] -
              5) < 1.5
              ? 1
              : 0;
    }
    EXPECT_TRUE(Most(near, 30)) << integer << " " << near;
  }
}

TEST(Calibration, NamesWhatTheDataCannotDetermine) {
  for (const double noise : {0.0, 0.02}) {
    const Problem problem = Fit(
        [=](Point x, double time, Stream& stream) {
          return (x[0] + 2 * x[2]) * std::exp(-x[1] * time) +
                 noise * stream.Normal();
        },
        {1, 0.3, 1, 1});
    const Calibration found =
        Minimize(problem, {.budget = 300}).value().calibration.value();
    EXPECT_EQ(found.undetermined.size(), 2) << noise;
    for (const std::vector<double>& changes : found.undetermined) {
      EXPECT_NEAR(changes[0], -2 * changes[2], 0.05);
      EXPECT_EQ(changes[1], 0);
    }
    for (const size_t i : {0, 2, 3}) {
      EXPECT_EQ(found.parameters[i].standard_error, HUGE_VAL) << i;
    }
    EXPECT_LT(found.parameters[1].standard_error, 0.01);
  }
}

TEST(Calibration, KeepsToBoundsConstraintsAndLogScalesInBatches) {
  Problem problem = Fit(
      [](Point x, double time, Stream& stream) {
        EXPECT_LE(x[0] + x[1], 5.5 + 1e-9);
        return Decay(x, time, stream);
      },
      {0.01, 0.1});
  problem.lower = {1e-4, 0};
  problem.upper = {100, 0.6};
  problem.variables = {{.log = true}, {}};
  problem.constraints = {"x1 + x2 <= 5.5"};
  const Result result = Minimize(problem, {.budget = 300, .batch = 4}).value();
  EXPECT_NEAR(result.x[1], 0.6, 1e-6);
  double products = 0;
  double squares = 0;
  for (int i = 0; i < 12; ++i) {
    products += problem.observed[i] * std::exp(-0.15 * i);
    squares += std::exp(-0.3 * i);
  }
  EXPECT_NEAR(result.x[0], products / squares, 1e-6);
}

TEST(Calibration, StaysWhereCallsWork) {
  const Problem problem = Fit(
      [](Point x, double time, Stream& stream) {
        return x[1] < 0.6 ? Decay(x, time, stream) + 0.1 * stream.Normal()
                          : NAN;
      },
      {1, 0.1});
  for (uint64_t seed = 0; seed < 5; ++seed) {
    const Result result =
        Minimize(problem, {.budget = 200, .seed = seed}).value();
    EXPECT_LT(result.x[1], 0.6);
    EXPECT_GT(result.x[1], 0.5);
  }
}

TEST(Calibration, TakesTenThousandNoisyObservations) {
  const Problem problem = Fit(
      [](Point x, double time, Stream& stream) {
        return Decay(x, time, stream) + 3 * stream.Normal();
      },
      {3, 0.3}, 10000);
  const Calibration found =
      Minimize(problem, {.budget = 60}).value().calibration.value();
  EXPECT_LT(found.parameters[1].standard_error, 0.02);
  EXPECT_NEAR(found.parameters[1].estimate, 0.7,
              kSigmas * found.parameters[1].standard_error);
}

TEST(Calibration, ThatIsFinishedStopsForItsTolerance) {
  for (const double error : {0.0, 0.3}) {
    Problem problem = Fit(Decay, {1, 0.1});
    problem.lower = {0, 0};
    problem.upper = {20, 3};
    for (int i = 0; i < 12; ++i) problem.observed[i] += error * std::sin(i * i);
    for (uint64_t seed = 0; seed < 5; ++seed) {
      const Result result =
          Minimize(problem, {.budget = 1000, .seed = seed, .tolerance = 0.1})
              .value();
      EXPECT_EQ(result.more_budget, MoreBudget::kUnlikelyToHelp);
      EXPECT_LT(result.oracle_calls, error > 0 ? 400 : 100);
    }
  }
}

TEST(Calibration, RefusesBadData) {
  const auto with = [](const std::vector<double>& observed,
                       const std::vector<double>& sigma) {
    Problem problem = Fit(Decay, {1, 1}, 2);
    problem.observed = observed;
    problem.sigma = sigma;
    return Minimize(problem, {.budget = 50});
  };
  EXPECT_THAT(with({NAN, NAN}, {}), FailsWith("every observation is missing"));
  EXPECT_THAT(with({1, 2}, {1, 0}), FailsWith("sigma of observation 2"));
  EXPECT_THAT(with({1, 2}, {1, 1, 1}), FailsWith("sigma has 3 values"));
  EXPECT_THAT(with({1, 2, 3}, {}), FailsWith("the call set 1 outputs"));
  EXPECT_THAT(with(std::vector<double>(10001), {}),
              FailsWith("the limit is 10000"));
}

}  // namespace

}  // namespace stratopt
