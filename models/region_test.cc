#include "stratopt/models/region.h"

#include <cmath>

#include "stratopt/base/testing.h"
#include "stratopt/models/least_distance.h"
#include "stratopt/sampling/stream.h"

namespace stratopt {
namespace {

Matrix Normals(Stream& stream, Eigen::Index rows, Eigen::Index columns) {
  Matrix matrix(rows, columns);
  for (double& value : matrix.reshaped()) value = stream.Normal();
  return matrix;
}

TEST(LeastDistance, MeetsTheConditionsForAMinimum) {
  Stream stream(1);
  for (int trial = 0; trial < 300; ++trial) {
    const int size = 1 + trial % 7;
    Matrix normals = Normals(stream, size, 3 * size + 2);
    // A repeated row, and an equality.
    normals.col(1) = 2 * normals.col(0);
    normals.col(3) = -normals.col(2);
    Vector limits = normals.transpose() * Normals(stream, size, 1);
    limits.tail(limits.size() - 4) +=
        Normals(stream, limits.size() - 4, 1).cwiseAbs();
    LeastDistance program(normals, limits);
    ASSERT_TRUE(program.Solve()) << trial;
    const Vector room = limits - normals.transpose() * program.point();
    const Vector pressures = program.Pressures();
    EXPECT_GE(room.minCoeff(), -1e-9);
    EXPECT_GE(pressures.minCoeff(), 0);
    EXPECT_NEAR(room.dot(pressures), 0, 1e-8);
    EXPECT_LT((program.point() + normals * pressures).norm(), 1e-8);
  }
}

TEST(LeastDistance, KnowsWhenThereIsNoSolution) {
  EXPECT_FALSE(
      LeastDistance(Matrix{{1, 0, -1}, {0, 1, -1}}, Vector{{1, 1, -2.001}})
          .Solve());
}

TEST(Region, FindsTheNearestIntegerPoint) {
  Stream stream(2);
  const Vector ones = Vector::Ones(3);
  for (int trial = 0; trial < 100; ++trial) {
    const Region region = {{-4 * ones, 4 * ones},
                           Mask::Ones(3),
                           (3 * Normals(stream, 3, 2)).array().round(),
                           Vector{{-3, 5}},
                           Mask{{false, trial % 2 == 0}}};
    const Vector x = 3 * Normals(stream, 3, 1);
    double least = HUGE_VAL;
    for (int i = 0; i < 9 * 9 * 9; ++i) {
      const Vector point =
          Eigen::Vector3i(i % 9 - 4, i / 9 % 9 - 4, i / 81 - 4).cast<double>();
      if (region.Contains(point)) least = std::min(least, (point - x).norm());
    }
    const std::optional<Vector> nearest = region.Nearest(x, ones, 10000);
    ASSERT_EQ(nearest.has_value(), least < HUGE_VAL) << trial;
    if (!nearest) continue;
    EXPECT_TRUE(region.Contains(*nearest));
    EXPECT_NEAR((*nearest - x).norm(), least, 1e-9) << trial;
  }
}

TEST(Region, LeavesNoRoundingAfterALongMove) {
  const Region simplex = {{Vector::Zero(5), Vector::Ones(5)},
                          Mask::Zero(5),
                          Vector::Ones(5),
                          Vector{{1}},
                          Mask{{true}}};
  Stream stream(3);
  for (int trial = 0; trial < 100; ++trial) {
    const Vector x = Vector::Constant(5, 1e7) + Normals(stream, 5, 1);
    EXPECT_NEAR(simplex.Nearest(x, Vector::Ones(5)).value().sum(), 1, 1e-12);
  }
}

}  // namespace
}  // namespace stratopt
