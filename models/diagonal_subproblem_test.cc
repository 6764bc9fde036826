#include "stratopt/models/diagonal_subproblem.h"

#include <algorithm>
#include <cmath>

#include "rapidcheck.h"
#include "stratopt/base/testing.h"
#include "stratopt/models/cauchy_step.h"

namespace stratopt {
namespace {

Vector Tenths(int size, int low, int high) {
  Vector values(size);
  for (double& value : values) {
    value = *rc::gen::resize(100, rc::gen::inRange(low, high + 1)) / 10.0;
  }
  return values;
}

// Scans two axes; the best value on the third has a closed form.
double BruteForceMinimum(const DiagonalModel& model, const Box& box) {
  constexpr int kSteps = 60;
  const auto change = [&](int axis, double step) {
    return step * (model.gradient[axis] + model.curvature[axis] * step / 2);
  };
  const auto at = [&](int axis, int i) {
    return box.lower[axis] + (box.upper[axis] - box.lower[axis]) * i / kSteps;
  };
  double best = 0;
  for (int i = 0; i <= kSteps; ++i) {
    for (int j = 0; j <= kSteps; ++j) {
      const double room = 1 - at(0, i) * at(0, i) - at(1, j) * at(1, j);
      if (room < 0) continue;
      const double low = std::max(box.lower[2], -std::sqrt(room));
      const double high = std::min(box.upper[2], std::sqrt(room));
      const double vertex =
          model.curvature[2] > 0
              ? std::clamp(-model.gradient[2] / model.curvature[2], low, high)
              : low;
      best = std::min(best, change(0, at(0, i)) + change(1, at(1, j)) +
                                std::min({change(2, low), change(2, high),
                                          change(2, vertex)}));
    }
  }
  return best;
}

TEST(DiagonalSubproblem, NoFeasibleStepDoesBetter) {
  EXPECT_TRUE(rc::check([] {
    for (int instance = 0; instance < 5; ++instance) {
      const DiagonalModel model = {Tenths(3, -6, 6), Tenths(3, -40, 20)};
      const Box box = {Tenths(3, -12, 0), Tenths(3, 0, 12)};
      const Vector step = SolveDiagonalSubproblem(model, 1, box);
      RC_ASSERT(box.Contains(step));
      RC_ASSERT(step.norm() <= 1 + 1e-12);
      RC_ASSERT(model.Change(step) <= BruteForceMinimum(model, box) + 1e-8);
    }
  }));
}

TEST(DiagonalSubproblem, SolvesTheHardCaseAtAnyScale) {
  for (const double scale : {1e-200, 1.0, 1e200}) {
    const DiagonalModel model = {scale * Eigen::Vector2d(0, 1),
                                 scale * Eigen::Vector2d(-2, 2)};
    const Vector step = SolveDiagonalSubproblem(model, 2, Box::Unbounded(2));
    EXPECT_NEAR(step[1], -0.25, 1e-9);
    EXPECT_NEAR(step.norm(), 2, 1e-9);
  }
}

TEST(DiagonalSubproblem, DoesNotMoveAlongAFlatAxis) {
  const DiagonalModel model = {Eigen::Vector2d(0, 1), Eigen::Vector2d(0, 2)};
  EXPECT_THAT(SolveDiagonalSubproblem(model, 2, Box::Unbounded(2)),
              testing::ElementsAre(0, -0.5));
}

TEST(CauchyStep, MinimisesAlongTheFreeGradient) {
  const DiagonalModel model = {Eigen::Vector2d(3, 4), Eigen::Vector2d(2, 2)};
  Box box = Box::Unbounded(2);
  EXPECT_TRUE(CauchyStep(model, 9, box).isApprox(Eigen::Vector2d(-1.5, -2)));
  EXPECT_TRUE(CauchyStep(model, 1, box).isApprox(Eigen::Vector2d(-0.6, -0.8)));
  box.lower[0] = 0;
  EXPECT_TRUE(CauchyStep(model, 1, box).isApprox(Eigen::Vector2d(0, -1)));
}

}  // namespace
}  // namespace stratopt
