// The parts that make no calls: the surrogate, and what is built on it.

#include <cmath>
#include <functional>
#include <span>

#include "stratopt/base/testing.h"
#include "stratopt/models/ellipsoid.h"
#include "stratopt/models/halfspaces.h"
#include "stratopt/models/surrogate.h"
#include "stratopt/models/term_variances.h"
#include "stratopt/sampling/estimate.h"
#include "stratopt/solvers/auto/common/random_turn.h"
#include "stratopt/solvers/auto/common/testing.h"
#include "stratopt/solvers/auto/local/hidden_constraint.h"
#include "stratopt/solvers/auto/local/plan.h"
#include "stratopt/solvers/auto/local/probe_choice.h"
#include "stratopt/solvers/auto/local/reshaping.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Function = std::function<double(const Vector&)>;

Vector At(double first, double second) { return Vector{{first, second}}; }

Vector InSquare(Stream& stream) {
  const double first = stream.Uniform(-1, 1);
  return At(first, stream.Uniform(-1, 1));
}

// Its slope at the origin is (1, -2), and it is least at (-4/7, 9/7) / 2.
double Tilted(const Vector& u) {
  return 5 + u[0] - 2 * u[1] + 4 * u[0] * u[0] + 2 * u[0] * u[1] +
         2 * u[1] * u[1];
}

// The same points for every function.
Evidence Sampled(const Function& function, int count) {
  Stream stream(1);
  Evidence evidence = {Matrix(2, count),     ArrayXd(count),
                       ArrayXd::Ones(count), ArrayXd::Zero(count),
                       ArrayXd::Zero(count), Eigen::ArrayXi::Zero(count)};
  for (int i = 0; i < count; ++i) {
    evidence.points.col(i) = InSquare(stream);
    evidence.values[i] = function(evidence.points.col(i));
  }
  return evidence;
}

PerTerm Variances(double noise) {
  PerTerm variances = PerTerm::Zero();
  variances.head<4>() << 1, 1, 0.1, 0.01;
  variances[kNoise] = noise;
  return variances;
}

TEST(Surrogate, RecoversAQuarticWithoutNoise) {
  const auto quartic = [](const Vector& u) {
    return Tilted(u) + std::pow(u[0], 4);
  };
  const Surrogate surrogate(Sampled(quartic, 20), 1, Variances(0));
  ASSERT_TRUE(surrogate.ok());
  const Vector u = At(0.5, -0.25);
  EXPECT_NEAR(surrogate.CenterValue(0) + surrogate.Change(u), quartic(u), 1e-6);
  const QuadraticModel there = surrogate.ExpandAt(u);
  EXPECT_TRUE(there.gradient.isApprox(At(5, -2), 1e-6));
  EXPECT_TRUE(there.hessian.isApprox(Matrix{{11, 2}, {2, 4}}, 1e-6));
}

TEST(Surrogate, StatesItsSlopesTrueError) {
  Stream stream(2);
  RunningMoments scaled_squares;
  for (int trial = 0; trial < 1000; ++trial) {
    // A function from the prior, whose cubic term is sqrt(0.1) Z u^3 in one
    // variable.
    const double cubic = stream.Normal(0, std::sqrt(0.1));
    const double square = stream.Normal(0, std::sqrt(2));
    const double fourth = stream.Normal(0, 0.1);
    Evidence evidence = Sampled(
        [&](const Vector& u) {
          return u[0] * (3 + u[0] * (square + u[0] * (cubic + u[0] * fourth))) +
                 stream.Normal(0, 0.1);
        },
        12);
    evidence.points = evidence.points.topRows(1).eval();
    const Surrogate surrogate(evidence, 0, Variances(0.01));
    scaled_squares.Add(
        std::pow(surrogate.ExpandAt(Vector::Zero(1)).gradient[0] - 3, 2) /
        surrogate.SlopeCovariance()(0, 0));
  }
  EXPECT_NEAR(scaled_squares.mean(), 1, kSigmas * std::sqrt(2.0 / 1000));
}

TEST(Surrogate, ForeseesWhatAnObservationIsWorth) {
  const Evidence all = Sampled(Tilted, 10);
  const Surrogate with(all, 1, Variances(0.01));
  const Surrogate without(Sampled(Tilted, 9), 1, Variances(0.01));
  const Matrix gain = without.SlopeCovariance() - with.SlopeCovariance();
  const Vector influence = with.Influence(9);
  EXPECT_TRUE(gain.isApprox(influence * influence.transpose(), 1e-6));
  const Forecast forecast = without.Predict(all.points.col(9), 1);
  EXPECT_TRUE(gain.isApprox(
      forecast.with_slope * forecast.with_slope.transpose() / forecast.variance,
      1e-6));
}

TEST(Surrogate, SharesOutTheObservationsThatTheSlopeLeaves) {
  // More than one strip of the precision matrix.
  const Surrogate surrogate(Sampled(Tilted, 60), 1, Variances(0.01));
  EXPECT_NEAR(surrogate.Explain().expected.sum(), 60 - 3, 1e-6);
}

TEST(Surrogate, GivesEachBlockItsOwnValue) {
  Evidence evidence = Sampled(Tilted, 24);
  evidence.blocks.tail(12) = 1;
  evidence.values.tail(12) += 100;
  const Surrogate surrogate(evidence, 1, Variances(0));
  EXPECT_NEAR(surrogate.CenterValue(0), 5, 1e-5);
  EXPECT_NEAR(surrogate.CenterValue(1), 105, 1e-5);
}

TEST(Surrogate, IsTheSameInOtherUnits) {
  Evidence evidence = Sampled(Tilted, 8);
  const Surrogate before(evidence, 1, Variances(0.01));
  evidence.points /= 2;
  evidence.values /= 10;
  TermVariances variances({}, Variances(0.01));
  variances.Rescale(2, 10);
  const Surrogate after(evidence, 4.0 / 10, variances.values());
  EXPECT_NEAR(10 * after.Change(At(0.2, 0.1)), before.Change(At(0.4, 0.2)),
              1e-8);
}

TEST(Surrogate, GivesItsFitAsWeightsOnTheValues) {
  const Evidence evidence = Sampled(Tilted, 12);
  const Surrogate surrogate(evidence, 0, Variances(0.01));
  const Vector u = At(0.3, -0.4);
  const Vector fitted =
      surrogate.Smoother(u).transpose() * evidence.values.matrix();
  const QuadraticModel expansion = surrogate.ExpandAt(u);
  EXPECT_NEAR(fitted[0], surrogate.CenterValue(0) + surrogate.Change(u), 1e-8);
  EXPECT_TRUE(fitted.tail(2).isApprox(expansion.gradient, 1e-8));
  EXPECT_TRUE(surrogate.Hessian(u, surrogate.Weights(evidence.values.matrix()))
                  .isApprox(expansion.hessian, 1e-8));
}

// Gives `check` models that have been fitted after each of `count` calls,
// within a square that `scales` stretches.
void WithModels(const Function& function, int count, bool noisy,
                const std::function<void(Context&, LocalModels&)>& check,
                const Vector& scales = At(1, 1)) {
  const auto start = [=](std::span<const double>, Scenario& scenario) {
    return noisy ? Normal(scenario) : 0;
  };
  Problem problem = Undeclared(start, {0, 0});
  problem.noise = noisy ? Noise::kIndependent : Noise::kInputsOnly;
  WithContext(problem, {.budget = 100}, [&](Context& context) {
    Finish(context, context.oracle.Repeat(At(0, 0)));
    LocalModels models(context, {At(0, 0), Ellipsoid::AlongAxes(At(1, 1))});
    Stream stream(3);
    for (int i = 0; i < count; ++i) {
      const Vector x = InSquare(stream).cwiseProduct(scales);
      models.Add(
          {x, ArrayXd::Constant(1, function(x)), ArrayXd::Constant(1, NAN)});
      if (i > 5) EXPECT_TRUE(models.Fit({}));
    }
    check(context, models);
  });
}

TEST(LocalModels, StepToTheMinimumWithinTheirWalls) {
  WithModels(Tilted, 20, false, [](Context& context, LocalModels& models) {
    Region region = context.region;
    EXPECT_TRUE(
        MakePlan(models, region, {}).u.isApprox(At(-2.0 / 7, 9.0 / 14), 1e-5));
    region.box.lower[0] = 0;
    EXPECT_LT((MakePlan(models, region, {}).u - At(0, 0.5)).norm(), 1e-5);
    // The best point is (-2/7, 9/14), which is nearest to (0, 1).
    region.integer[1] = true;
    region.box.lower[0] = -9;
    EXPECT_TRUE(MakePlan(models, region, {}).x.isApprox(At(-3.0 / 8, 1), 1e-4));
  });
}

TEST(LocalModels, LearnTheNoiseFromAGuessThatIsFarOff) {
  for (const double deviation : {0.003, 30.0}) {
    Stream noise(5);
    WithModels(
        [&](const Vector& x) { return Tilted(x) + noise.Normal(0, deviation); },
        100, true,
        [&](Context&, LocalModels& models) {
          const double learned =
              models[0].unit() * std::sqrt(models[0].CallVariance());
          // The logarithm of a variance with 50 degrees of freedom, as the
          // noise that grows with the value may take the rest.
          EXPECT_NEAR(2 * std::log(learned / deviation), 0,
                      kSigmas * std::sqrt(2.0 / 50));
        });
  }
}

TEST(LocalModels, AreNotSwampedByAnExplosion) {
  WithModels(Tilted, 20, false, [](Context& context, LocalModels& models) {
    models.Add(
        {At(1, 1), ArrayXd::Constant(1, 1e30), ArrayXd::Constant(1, NAN)});
    ASSERT_TRUE(models.Fit({}));
    EXPECT_TRUE(MakePlan(models, context.region, {})
                    .u.isApprox(At(-2.0 / 7, 9.0 / 14), 1e-3));
  });
}

TEST(LocalModels, ShapeTheEllipsoidUntilTheCurvaturesAreEqual) {
  WithModels(Tilted, 20, false, [](Context& context, LocalModels& models) {
    const Matrix radii = TowardsCurvature(MakePlan(models, context.region, {}),
                                          /*rate=*/1, /*factor=*/1);
    EXPECT_TRUE((radii.transpose() * Matrix{{8, 2}, {2, 4}} * radii)
                    .isApprox(std::sqrt(28) * Matrix::Identity(2, 2), 1e-3));
  });
}

TEST(LocalModels, ProbeWhereTheyHaveNotLooked) {
  Stream noise(5);
  WithModels([&](const Vector& x) { return Tilted(x) + noise.Normal(0, 0.1); },
             20, true,
             [](Context& context, LocalModels& models) {
               const Vector probe =
                   ChooseProbes(context, models,
                                MakePlan(models, context.region, {}), 1, 1)
                       .points.at(0);
               EXPECT_GT(std::abs(probe.normalized()[1]), 0.99);
             },
             At(1, 0.01));
}

TEST(Frame, KeepsToEqualitiesAndFixedVariables) {
  Region region = {Box::Unbounded(4), Mask::Zero(4), Matrix{{1}, {2}, {0}, {1}},
                   Vector{{3}}, Mask::Ones(1)};
  region.box.lower[3] = region.box.upper[3] = 1;
  const Frame frame(Vector{{2, 0, 5, 1}},
                    SectionOf(Vector{{1e-4, 1e3, 1, 1}}.asDiagonal(), region));
  ASSERT_EQ(frame.freedom(), 2);
  const Vector x = frame.PointAt(At(0.6, -0.8));
  EXPECT_EQ(x[3], 1);
  EXPECT_NEAR(x[0] + 2 * x[1], 2, 1e-11);
  EXPECT_TRUE(frame.UnitsOf(x).isApprox(At(0.6, -0.8), 1e-8));
}

TEST(Ellipsoid, IsConfinedAlongOneVariableAndLeftAlongTheOther) {
  Stream stream(4);
  Ellipsoid ellipsoid = Ellipsoid::AlongAxes(At(3, 0.5));
  ellipsoid.Transform(RandomTurn(2, stream));
  EXPECT_TRUE(ellipsoid.Extents().isApprox(At(3, 0.5)));
  ellipsoid.Confine(At(1, 1));
  EXPECT_TRUE(ellipsoid.Extents().isApprox(At(1, 0.5)));
  EXPECT_NEAR(ellipsoid.ToUnits(At(0.6, 0.4)).norm(), 1, 1e-12);
}

TEST(HiddenConstraint, LiesMidwayBetweenTheGoodAndTheBad) {
  const Halfspace boundary = SeparatingHalfspace(Matrix{{0, 1, 1}, {0, 5, -5}},
                                                 Matrix{{3, 3}, {4, -4}});
  EXPECT_TRUE(boundary.normal.isApprox(At(1, 0), 0.03));
  EXPECT_NEAR(boundary.limit, 2, 0.1);
}

TEST(HiddenConstraint, IsForgottenInTime) {
  WithModels(Tilted, 8, false, [](Context& context, LocalModels& models) {
    HiddenConstraint boundary;
    boundary.Add(At(2, 0));
    boundary.Age();
    Region region = context.region;
    EXPECT_LT(boundary.Cut(models.points(), region), 2);
    EXPECT_FALSE(region.Contains(At(2, 0)));
    for (int i = 0; i < 20; ++i) boundary.Age();
    EXPECT_EQ(boundary.Cut(models.points(), region), HUGE_VAL);
  });
}

}  // namespace
}  // namespace stratopt::internal
