// The stochastic Newton phase, and each of its parts.

#include "stratopt/solvers/auto/newton/stochastic_newton.h"

#include <cmath>
#include <vector>

#include "stratopt/models/box_transformation.h"
#include "stratopt/solvers/auto/common/testing.h"
#include "stratopt/solvers/auto/newton/failure_limit.h"
#include "stratopt/solvers/auto/newton/gain_schedule.h"
#include "stratopt/solvers/auto/newton/reading.h"
#include "stratopt/solvers/auto/newton/step_check.h"

namespace stratopt::internal {
namespace {

using Point = std::span<const double>;

Sample Of(const std::vector<double>& values) {
  Sample sample = {.values = values};
  sample.moments.Add(values);
  return sample;
}

TEST(BoxTransformation, IsOnToTheBoxAndInvertsInsideIt) {
  const Box box = {Vector{{0, -HUGE_VAL}}, Vector{{1, 5}}};
  const BoxTransformation transformation(box, Vector::Constant(2, 0.05));
  for (int step = -500; step <= 900; ++step) {
    const Vector x = transformation.IntoBox(Vector::Constant(2, step / 100.0));
    ASSERT_TRUE(x[0] >= 0 && x[0] <= 1 && x[1] <= 5) << step;
    if (x[0] > 0.01 && x[0] < 0.99 && x[1] < 4.99) {
      ASSERT_TRUE(
          transformation.IntoBox(transformation.OutOfBox(x)).isApprox(x));
    }
  }
}

TEST(Reading, TakesSlopesAndSecondDifferencesScenarioByScenario) {
  const Reading reading =
      Reading::FromPairs(std::vector{Of({10, 20}), Of({14, 26}), Of({8, 18})},
                         1, /*hidden_constraint=*/true);
  EXPECT_EQ(reading.slopes[0], 3.5);
  EXPECT_EQ(reading.second_differences[0], 3);
  EXPECT_EQ(reading.noise.slope, 0.5);
  EXPECT_EQ(reading.noise.second_difference, 2);
  EXPECT_EQ(reading.noise.value, 50);
}

TEST(Reading, TurnsAwayFromAHiddenConstraintButNotATransientFailure) {
  const std::vector samples = {Of({10}), Of({NAN}), Of({11})};
  EXPECT_GT(
      Reading::FromPairs(samples, 1, /*hidden_constraint=*/true).slopes[0], 0);
  EXPECT_EQ(
      Reading::FromPairs(samples, 1, /*hidden_constraint=*/false).slopes[0], 0);
}

TEST(Reading, GetsExactSlopesFromASimplexWhenTheCurvaturesAreEqual) {
  const Vector slopes{{1, -2, 3}};
  const Eigen::ArrayXd signs{{1, -1, -1}};
  const Matrix corners = SimplexCorners(Matrix::Identity(3, 3), signs);
  std::vector<Sample> samples;
  samples.reserve(4);
  for (const auto& corner : corners.colwise()) {
    samples.push_back(Of({slopes.dot(corner) + 7 * corner.squaredNorm()}));
  }
  EXPECT_TRUE(
      Reading::FromSimplex(samples, signs).slopes.matrix().isApprox(slopes));
}

TEST(GainSchedule, FallsWithTheScenariosAndRecoversOnSignal) {
  const AutoSettings settings;
  GainSchedule schedule(settings, /*anneal=*/true, 0);
  EXPECT_EQ(schedule.Advance(1, 0), 1);
  for (int round = 0; round < 1000; ++round) schedule.Advance(1, 0);
  EXPECT_LT(schedule.Gain(1), 0.02);
  for (int round = 0; round < 20; ++round) schedule.Advance(1, 1);
  EXPECT_GT(schedule.Gain(1), 0.3);
}

TEST(GainSchedule, DistrustsANoiseLevelFromFewDegreesOfFreedom) {
  const AutoSettings settings;
  const GainSchedule schedule(settings, /*anneal=*/true, 0);
  EXPECT_EQ(schedule.Signal(1000, 1, /*freedom=*/1), 0);
  EXPECT_GT(schedule.Signal(1000, 1, /*freedom=*/20), 0.9);
}

TEST(FailureLimit, StopsAStepShortOfWhereHalfTheCallsFail) {
  const Ellipsoid ellipsoid = Ellipsoid::AlongAxes(Vector::Ones(2));
  for (const double slope : {0.0, 0.2}) {
    FailureLimit limit(2);
    for (int round = 0; round < 100; ++round) {
      limit.Track(
          {.failure_share = 0.3, .failure_slopes = Eigen::ArrayXd{{slope, 0}}},
          Vector::Zero(2), ellipsoid, 8);
    }
    Vector step = Vector::Ones(2);
    limit.Restrict(Vector::Zero(2), ellipsoid, 1, step);
    EXPECT_NEAR(step[0], slope > 0 ? 0.45 : 1, 1e-9);
    EXPECT_EQ(step[1], 1);
  }
}

TEST(CheckStep, ShortensABadStepAndLengthensATimidOne) {
  WithContext(WithNoise(Bowl, 0, {0}), {.budget = 100}, [](Context& context) {
    Oracle& oracle = context.oracle;
    const Sample base = Finish(context, oracle.SampleAt(Vector::Zero(1), 1));
    const auto multiple = [&](double step, bool bold) {
      return Finish(context,
                    CheckStep(
                        oracle,
                        [&](double times) { return Vector{{times * step}}; },
                        base, 0, bold))
          .multiple;
    };
    EXPECT_EQ(multiple(9, true), 1.0 / 9);
    EXPECT_EQ(multiple(-1, true), 0);
    EXPECT_EQ(multiple(0.25, true), 4);
    EXPECT_EQ(multiple(0.25, false), 1);
  });
}

// The least possible mean gap from n scenarios is the trace of the Hessian
// times the variance of one scenario's minimum, over 2n.
TEST(StochasticNewton, IsNearlyAsAccurateAsMinimisingAllItsScenariosTogether) {
  constexpr int64_t kBudget = 6000;
  constexpr double kScenarios = kBudget / 3.0;
  const auto valley = [](double first, double second) {
    return 50 * std::pow(first + second, 2) + std::pow(first - second, 2);
  };
  const auto objective = [=](Point x, Scenario& scenario) {
    const double first = x[0] - Normal(scenario);
    return valley(first, x[1] - Normal(scenario));
  };
  RunningMoments ratios;
  for (uint64_t seed = 0; seed < 300; ++seed) {
    WithContext(Undeclared(objective, {5, -2}),
                {.budget = kBudget, .seed = seed}, [&](Context& context) {
                  Vector x;
                  context.offer = [&](const Candidate& candidate) {
                    x = candidate.point.x;
                  };
                  RunToTheEnd(context,
                              *MakeStochasticNewton(
                                  context, {Next::kStochasticNewton,
                                            context.search.space().start()}));
                  ratios.Add(valley(x[0], x[1]) / (102 / kScenarios));
                });
  }
  EXPECT_LT(ratios.mean() + kSigmas * ratios.estimate().standard_error(), 4);
}

}  // namespace
}  // namespace stratopt::internal
