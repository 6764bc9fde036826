#include "stratopt/models/interpolation_set.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "rapidcheck.h"
#include "stratopt/base/testing.h"
#include "stratopt/models/cauchy_step.h"
#include "stratopt/models/dense_subproblem.h"

namespace stratopt {
namespace {

Vector Draw(int size, int low = -100, int high = 100) {
  Vector values(size);
  for (double& value : values) {
    value = *rc::gen::resize(100, rc::gen::inRange(low, high + 1)) / 100.0;
  }
  return values;
}

QuadraticModel DrawModel(int size) {
  const Matrix square = Draw(size * size).reshaped(size, size);
  return {Draw(size), square + square.transpose()};
}

TEST(InterpolationSet, AdoptingKeepsItPoisedInTheRegionAndExact) {
  EXPECT_TRUE(rc::check([](bool quadratic) {
    const int dimension = *rc::gen::inRange(1, 5);
    const Box box = {Draw(dimension, -200, 0), Draw(dimension, 1, 200)};
    InterpolationSet set(quadratic ? Degree::kQuadratic : Degree::kLinear, 1,
                         box);
    std::vector<Vector> old(*rc::gen::inRange(0, 12));
    for (Vector& point : old) {
      point = box.Project(Draw(dimension) / std::sqrt(dimension));
    }
    const auto origins = set.Adopt(old, 8);

    QuadraticModel truth = DrawModel(dimension);
    if (!quadratic) truth.hessian.resize(0, 0);
    Vector increases(set.size());
    for (int j = 0; j < set.size(); ++j) {
      RC_ASSERT(box.Contains(set.point(j)) && set.point(j).norm() <= 1 + 1e-12);
      if (origins[j]) RC_ASSERT(set.point(j).isApprox(old[*origins[j]]));
      RC_ASSERT(set.LagrangeValues(set.point(j))
                    .isApprox(Vector::Unit(set.size(), j), 1e-8));
      increases[j] = truth.Change(set.point(j));
    }
    RC_ASSERT((set.Fit(increases).gradient - truth.gradient).norm() < 1e-7);
    RC_ASSERT((set.Fit(increases).hessian - truth.hessian).norm() < 1e-7);
    RC_ASSERT(set.Poisedness() <= 1 + 8.0 * set.size());
  }));
}

TEST(InterpolationSet, MeasuresPoisedness) {
  InterpolationSet set(Degree::kLinear, 2, Box::Unbounded(2));
  EXPECT_NEAR(set.Poisedness(), 1 + std::sqrt(2), 1e-9);
  set.Replace(1, Eigen::Vector2d(2, 0.002));
  EXPECT_NEAR(set.Poisedness(), 1000, 0.01);
}

TEST(InterpolationSet, KeepsGoodOldPointsAndRefusesCollinearOnes) {
  InterpolationSet set(Degree::kLinear, 1, Box::Unbounded(2));
  const auto origins =
      set.Adopt({Eigen::Vector2d(0.6, 0.7), Eigen::Vector2d(-0.6, -0.701),
                 Eigen::Vector2d(-0.7, 0.5)},
                10);
  EXPECT_THAT(origins, testing::UnorderedElementsAre(0, 2));
}

TEST(DenseSubproblem, MeetsTheConditionsForAGlobalMinimumInTheBall) {
  EXPECT_TRUE(rc::check([] {
    const QuadraticModel model = DrawModel(2);
    const Vector step = SolveDenseSubproblem(model, 1, Box::Unbounded(2));
    const Vector slope = model.gradient + model.hessian * step;
    const double multiplier = -slope.dot(step);
    const Matrix shifted = model.hessian + multiplier * Matrix::Identity(2, 2);
    RC_ASSERT((slope + multiplier * step).norm() < 1e-6);
    RC_ASSERT(multiplier > -1e-9 && step.norm() < 1 + 1e-12);
    RC_ASSERT(shifted.trace() > -1e-6 &&
              shifted(0, 0) * shifted(1, 1) - shifted(0, 1) * shifted(0, 1) >
                  -1e-6);
  }));
}

TEST(DenseSubproblem, SolvesARotatedHardCase) {
  const QuadraticModel model = {Eigen::Vector2d(1, 1),
                                Eigen::Matrix2d{{0, 2}, {2, 0}}};
  EXPECT_NEAR(model.Change(SolveDenseSubproblem(model, 1, Box::Unbounded(2))),
              -1.25, 1e-9);
}

TEST(DenseSubproblem, InABoxBeatsCauchyAndSolvesConvexModels) {
  EXPECT_TRUE(rc::check([](bool convex) {
    QuadraticModel model = DrawModel(3);
    if (convex) model.hessian = model.hessian * model.hessian;
    const Box box = {Draw(3, -80, 0), Draw(3, 0, 80)};
    const Vector step = SolveDenseSubproblem(model, 1, box);
    RC_ASSERT(box.Contains(step) && step.norm() < 1 + 1e-12);
    RC_ASSERT(model.Change(step) <=
              model.Change(CauchyStep(model, 1, box)) + 1e-12);
    for (int trial = 0; convex && trial < 50; ++trial) {
      const Vector other = box.Project(step + Draw(3) / 20);
      RC_ASSERT(other.norm() > 1 ||
                model.Change(step) <= model.Change(other) + 1e-9);
    }
  }));
}

}  // namespace
}  // namespace stratopt
