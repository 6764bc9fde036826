#include "stratopt/models/trust_region_step.h"

#include <cmath>
#include <vector>

#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::Pointwise;

// Its minimum is at (2, 0), and is 3.5 below its centre.
Quadratic Bowl() { return {{1, 1}, 10, {-2, 5}, {{3, 1}, {1, 6}}}; }

TEST(TrustRegionStep, FindsAMinimumInsideFromAnyCentre) {
  for (const std::vector<double>& center : {Bowl().center, {0.0, -3.0}}) {
    const CandidatePoint next = TrustRegionStep(Bowl(), {center, 5}).value();
    EXPECT_THAT(next.x, Pointwise(DoubleNear(1e-9), {2, 0}));
    EXPECT_NEAR(next.predicted_decrease, *Predict(Bowl(), center) - 6.5, 1e-9);
  }
  const DiagonalQuadratic separable = {{1, 1}, 0, {-2, 6}, {2, 3}};
  EXPECT_THAT(TrustRegionStep(separable, {{4, 0}, 5})->x,
              Pointwise(DoubleNear(1e-9), {2, -1}));
}

TEST(TrustRegionStep, UsesTheHessiansSymmetricPart) {
  Quadratic skewed = Bowl();
  skewed.hessian = {{3, 5}, {-3, 6}};
  EXPECT_THAT(TrustRegionStep(skewed, {{1, 1}, 5})->x,
              Pointwise(DoubleNear(1e-9), {2, 0}));
}

TEST(TrustRegionStep, LeavesASaddleWhereTheCauchyStepStays) {
  const DiagonalQuadratic saddle = {{0, 0}, 0, {0, 0}, {1, -2}};
  const Neighborhood region = {{0, 0}, 3, {-1}};
  EXPECT_THAT(TrustRegionStep(saddle, region)->x, ElementsAre(0, 3));
  EXPECT_EQ(TrustRegionStep(saddle, region)->predicted_decrease, 9);
  EXPECT_THAT(CauchyStep(saddle, region)->x, ElementsAre(0, 0));
  EXPECT_EQ(CauchyStep(saddle, region)->predicted_decrease, 0);
}

TEST(TrustRegionStep, TakesALinearModelToTheEdgeWithoutPassingABound) {
  const Quadratic plane = {{0.7, 0}, 0, {3, -4}};
  EXPECT_THAT(TrustRegionStep(plane, {{0.7, 0}, 5})->x,
              Pointwise(DoubleNear(1e-9), {-2.3, 4.0}));
  EXPECT_THAT(
      TrustRegionStep(plane, {{0.7, 0}, 5, {0.1, 0}, {1, 0}})->x,
      ElementsAre(testing::AllOf(testing::Ge(0.1), testing::Lt(0.11)), 0));
}

TEST(TrustRegionStep, ReachesTheMinimumWhereBoundsCutTheBall) {
  const auto decrease = [](const Quadratic& model,
                           const std::vector<double>& lower,
                           const std::vector<double>& upper) {
    return TrustRegionStep(model, {model.center, 1, lower, upper})
        ->predicted_decrease;
  };
  // At (0, 1/3, 1/2), where one bound must be let go and another kept.
  EXPECT_NEAR(
      decrease(
          {{0, 0, 0}, 0, {0, 1, -2}, {{3, 3, -1}, {3, 9, -8}, {-1, -8, 9}}},
          {0, 0, -0.5}, {0.5, 1, 0.5}),
      0.375, 1e-9);
  // No worse than (-1, -1) / sqrt(2).
  EXPECT_GE(decrease({{0, 0}, 0, {-2, 2}, {{-2, -3}, {-3, 3}}}, {-1}, {0, 1}),
            1.25);
  // The only descent has no slope.
  EXPECT_EQ(
      decrease({{0, 0}, 0, {0, 1}, {{-2, 0}, {0, -4}}}, {-0.5, 0}, {0, 0.5}),
      0.25);
}

TEST(TrustRegionStep, EndsOnAGradientWhoseSquareUnderflows) {
  const DiagonalQuadratic faint = {
      {0, 0, 0}, 0, {3e-170, 4e-170, 0}, {0, 0, 1}};
  EXPECT_THAT(TrustRegionStep(faint, {{0, 0, 0}, 1})->x,
              Pointwise(DoubleNear(1e-9), {-0.6, -0.8, 0.0}));
}

TEST(CauchyStep, IsTheMinimumAlongSteepestDescent) {
  // The step is g.g / g'Hg = 29 / 142 times the gradient.
  EXPECT_THAT(
      CauchyStep(Bowl(), {{1, 1}, 5})->x,
      Pointwise(DoubleNear(1e-12), {1 + 2 * 29 / 142.0, 1 - 5 * 29 / 142.0}));
}

TEST(TrustRegionStep, NamesWhatIsWrongWithItsInput) {
  const Neighborhood line = {{0}, 1};
  EXPECT_THAT(TrustRegionStep(Quadratic{}, line), FailsWith("center is empty"));
  EXPECT_THAT(TrustRegionStep(Bowl(), line),
              FailsWith("size of 1, but needs 2"));
  EXPECT_THAT(TrustRegionStep(Quadratic{{0}, NAN, {1}}, line),
              FailsWith("value is nan"));
  EXPECT_THAT(TrustRegionStep(Quadratic{{0}, 0, {1}, {{1}, {1}}}, line),
              FailsWith("hessian has 2 rows"));
  EXPECT_THAT(CauchyStep(Quadratic{{0}, 0, {1}, {{HUGE_VAL}}}, line),
              FailsWith("hessian[0][0] is inf"));
  EXPECT_THAT(CauchyStep(DiagonalQuadratic{{0}, 0, {1}}, line),
              FailsWith("curvature has a size of 0"));
  EXPECT_THAT(
      TrustRegionStep(DiagonalQuadratic{{0}, 0, {1}, {-1e300}}, {{0}, 1e10}),
      FailsWith("overflows"));
  EXPECT_THAT(Predict(Bowl(), {1}), FailsWith("x has a size"));
}

}  // namespace
}  // namespace stratopt
