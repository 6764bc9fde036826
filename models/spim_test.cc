#include "stratopt/models/spim.h"

#include <cmath>
#include <vector>

#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

using ::testing::DoubleNear;
using ::testing::Pointwise;
using Points = std::vector<std::vector<double>>;

Quadratic Truth() {
  return {.center = {1, -2, 3},
          .value = 7,
          .gradient = {2, -3, 5},
          .hessian = {{4, 1, -2}, {1, -6, 3}, {-2, 3, 9}}};
}

std::vector<double> Values(const Quadratic& model, const Points& points) {
  std::vector<double> values;
  for (const auto& x : points) values.push_back(Predict(model, x).value());
  return values;
}

void ExpectTheTruth(const Points& points) {
  const Quadratic model = FitSpim(points, Values(Truth(), points)).value();
  EXPECT_EQ(model.center, Truth().center);
  EXPECT_EQ(model.value, 7);
  EXPECT_THAT(model.gradient, Pointwise(DoubleNear(1e-9), Truth().gradient));
  for (size_t i = 0; i < 3; ++i) {
    EXPECT_THAT(model.hessian[i],
                Pointwise(DoubleNear(1e-9), Truth().hessian[i]));
  }
}

TEST(Predict, IsTheQuadraticForm) {
  EXPECT_EQ(Predict(Truth(), {2, 0, 3}).value(), 7 + 2 - 6 + (4 + 4 - 24) / 2);
}

TEST(Spim, RecoversAQuadraticFromItsOwnPointsWithinBounds) {
  const Points points =
      SpimPoints(2, {Truth().center, 0.5, {1, -9, 2.9}, {3.2}}).value();
  ASSERT_EQ(points.size(), 10);
  for (const auto& x : points) {
    EXPECT_TRUE(x[0] >= 1 && x[2] >= 2.9 && x[2] <= 3.2);
    EXPECT_LE(std::hypot(x[0] - 1, x[1] + 2, x[2] - 3), 0.5 + 1e-12);
  }
  ExpectTheTruth(points);
}

TEST(Spim, RecoversAQuadraticFromScatteredPoints) {
  Points points = {Truth().center};
  for (int j = 1; j < 10; ++j) {
    points.push_back({std::sin(j), 3 * std::cos(j * j), std::sqrt(j)});
  }
  ExpectTheTruth(points);
}

TEST(Spim, FitsAPlaneToOneMorePointThanVariables) {
  const Quadratic model = FitSpim({{1, 1}, {2, 2}, {0, 3}}, {1, 6, 5}).value();
  EXPECT_THAT(model.gradient, Pointwise(DoubleNear(1e-12), {2, 3}));
  EXPECT_TRUE(model.hessian.empty());
}

TEST(Spim, TakesVariablesOfVeryDifferentSizes) {
  const Points points = {{0, 0},   {1e-9, 0}, {-1e-9, 0},
                         {0, 1e6}, {0, -1e6}, {1e-9, 1e6}};
  EXPECT_NEAR(FitSpim(points, {0, 0, 0, 0, 0, 1})->hessian[0][1], 1e3, 1e-6);
}

TEST(SpimPoisedness, IsTheLargestLagrangePolynomial) {
  const Neighborhood unit = {{0, 0}, 1};
  // The centre's is 1 - x - y, and a point's is y / 0.01.
  EXPECT_NEAR(*SpimPoisedness({{0, 0}, {1, 0}, {0, 1}}, unit), 1 + std::sqrt(2),
              1e-9);
  EXPECT_NEAR(*SpimPoisedness({{0, 0}, {1, 0}, {1, 0.01}}, unit),
              std::hypot(1, 100), 1e-7);
  // Within these bounds the centre's is at most 1.
  EXPECT_NEAR(*SpimPoisedness({{0, 0}, {1, 0}, {0, 1}}, {{0, 0}, 1, {0}}), 1,
              1e-9);
  // The centre's is 1 - (x / 0.1)^2.
  EXPECT_NEAR(*SpimPoisedness({{5}, {5.1}, {4.9}}, {{5}, 1}), 99, 1e-7);
}

TEST(SpimPoisedness, DoesNotDependOnTheScale) {
  for (const double r : {1e-155, 1.0, 1e170}) {
    const Points points = {{0, 0}, {r, 0},  {-r, 0},
                           {0, r}, {0, -r}, {r / 100, r / 100}};
    EXPECT_NEAR(*SpimPoisedness(points, {{0, 0}, r}), 5000, 1e-6);
  }
}

TEST(Spim, PointsOnALineOrACircleAreNotPoised) {
  Points circle;
  for (int j = 0; j < 6; ++j) circle.push_back({std::cos(j), std::sin(j)});
  for (const Points& points :
       {circle, Points{{100, 200}, {100.01, 200.03}, {100.02, 200.06}},
        Points{{0, 0.3}, {1, 0.1 + 0.2}, {2, 0.3}},
        Points{{0, 0}, {0.1, 0.3}, {0.7, 2.1}}, Points{{0, 0}, {1, 0}, {2, 0}},
        Points{{1}, {1}}, Points{{0}, {1}, {1}}}) {
    EXPECT_EQ(SpimPoisedness(points, {points[0], 1}).value(), HUGE_VAL);
    EXPECT_THAT(FitSpim(points, std::vector<double>(points.size())),
                FailsWith("not poised"));
  }
}

TEST(Spim, NamesWhatIsWrongWithItsInput) {
  EXPECT_THAT(FitSpim({}, {}), FailsWith("no points"));
  EXPECT_THAT(FitSpim({{}}, {1}), FailsWith("points[0] is empty"));
  EXPECT_THAT(FitSpim({{0, 0}, {1, 0}}, {1, 2}),
              FailsWith("needs 3 points and a quadratic one 6, not 2"));
  EXPECT_THAT(FitSpim({{0}, {1, 2}}, {1, 2}),
              FailsWith("points[1] has a size"));
  EXPECT_THAT(FitSpim({{0}, {NAN}}, {1, 2}), FailsWith("points[1][0] is nan"));
  EXPECT_THAT(FitSpim({{0}, {1}}, {1}), FailsWith("values has a size of 1"));
  EXPECT_THAT(FitSpim({{0}, {1}}, {1, HUGE_VAL}),
              FailsWith("values[1] is inf"));
  EXPECT_THAT(FitSpim({{0}, {1e-300}}, {0, 1e300}), FailsWith("overflows"));
  EXPECT_THAT(FitSpim({{0}, {1e170}, {-1e170}}, {0, 1, 1}),
              FailsWith("underflows"));
  EXPECT_THAT(SpimPoints(2, {std::vector<double>(2000), 1}),
              FailsWith("use DQ-SPIM"));
  EXPECT_THAT(SpimPoints(3, {{0}, 1}), FailsWith("1 or 2"));
  EXPECT_THAT(SpimPoints(1, {{}, 1}), FailsWith("center is empty"));
  EXPECT_THAT(SpimPoints(1, {{0}}), FailsWith("radius is 0"));
  EXPECT_THAT(SpimPoints(1, {{0}, 1, {2}}),
              FailsWith("not between its bounds"));
  EXPECT_THAT(SpimPoints(1, {{0}, 1, {NAN}}), FailsWith("not between"));
  EXPECT_THAT(SpimPoints(1, {{0}, 1, {0, 0}}), FailsWith("lower has 2 values"));
  EXPECT_THAT(SpimPoints(1, {{0}, 1, {0}, {0}}), FailsWith("fixed variable"));
  EXPECT_THAT(SpimPoints(1, {{1e20}, 1}), FailsWith("lost in rounding"));
  EXPECT_THAT(SpimPoisedness({{1}, {0}}, {{0}, 1}),
              FailsWith("region's center"));
}

}  // namespace
}  // namespace stratopt
