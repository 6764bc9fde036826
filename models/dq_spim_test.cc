#include "stratopt/models/dq_spim.h"

#include <cmath>
#include <vector>

#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::Pointwise;
using Points = std::vector<std::vector<double>>;

TEST(DqSpim, ChoosesPointsOnTheAxesWithinTheBounds) {
  EXPECT_EQ(DqSpimPoints({{1, 2}, 0.5, {1}}).value(),
            (Points{{1, 2}, {1.5, 2}, {1.25, 2}, {1, 2.5}, {1, 1.5}}));
}

TEST(DqSpim, RecoversASeparableQuadraticFromUnevenPointsInAnyOrder) {
  const DiagonalQuadratic truth = {{1, 2}, 7, {3, -5}, {4, -6}};
  EXPECT_EQ(Predict(truth, {2, 4}).value(), 7 + 3 - 10 + 2 - 12);
  const Points points = {{1, 2}, {1, 5}, {0.5, 2}, {1, 2.25}, {3, 2}};
  std::vector<double> values;
  for (const auto& x : points) values.push_back(Predict(truth, x).value());
  const DiagonalQuadratic model = FitDqSpim(points, values).value();
  EXPECT_THAT(model.center, ElementsAre(1, 2));
  EXPECT_EQ(model.value, 7);
  EXPECT_THAT(model.gradient, Pointwise(DoubleNear(1e-12), truth.gradient));
  EXPECT_THAT(model.curvature, Pointwise(DoubleNear(1e-12), truth.curvature));
}

TEST(DqSpimPoisedness, IsTheLargestLagrangePolynomial) {
  const Neighborhood region = {{1, 2, 3}, 0.5};
  const Points points = DqSpimPoints(region).value();
  EXPECT_NEAR(*DqSpimPoisedness(points, region), 1, 1e-9);
  // The centre's is 1 - |s / 0.5|^2.
  EXPECT_NEAR(*DqSpimPoisedness(points, {{1, 2, 3}, 2}), 15, 1e-9);
  // The middle point's is 4 x (1 - x).
  EXPECT_NEAR(*DqSpimPoisedness({{0}, {0.5}, {1}}, {{0}, 1}), 8, 1e-9);
  EXPECT_NEAR(*DqSpimPoisedness({{0}, {0.5}, {1}}, {{0}, 1, {0}}), 1, 1e-9);
}

TEST(DqSpim, AnAxisWithoutTwoDifferentPointsIsNotPoised) {
  for (const std::vector<double>& last : Points{{0, 0}, {0, 1}, {2, 0}}) {
    const Points points = {{0, 0}, {1, 0}, {-1, 0}, {0, 1}, last};
    EXPECT_EQ(DqSpimPoisedness(points, {{0, 0}, 1}).value(), HUGE_VAL);
    EXPECT_THAT(FitDqSpim(points, {1, 2, 3, 4, 5}),
                FailsWith("3 different values of x[1], but have 2"));
  }
}

TEST(DqSpim, NamesWhatIsWrongWithItsInput) {
  EXPECT_THAT(FitDqSpim({{0}, {1}}, {1, 2}),
              FailsWith("needs 3 points, not 2"));
  EXPECT_THAT(
      FitDqSpim({{0, 0}, {1, 0}, {-1, 0}, {0, 1}, {1, 1}}, {1, 2, 3, 4, 5}),
      FailsWith("points[4] differs from points[0] in more than one"));
  EXPECT_THAT(FitDqSpim({{0}, {1}, {2}}, {1, NAN, 3}),
              FailsWith("values[1] is nan"));
  EXPECT_THAT(FitDqSpim({{0}, {1e-200}, {-1e-200}}, {0, 1, 1}),
              FailsWith("overflows"));
  EXPECT_THAT(FitDqSpim({{0}, {0.3}, {0.1 + 0.2}}, {0, 1, 2}),
              FailsWith("not poised"));
  EXPECT_THAT(DqSpimPoints({{0}, -1}), FailsWith("radius is -1"));
}

}  // namespace
}  // namespace stratopt
