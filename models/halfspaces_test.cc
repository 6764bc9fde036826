#include "stratopt/models/halfspaces.h"

#include <vector>

#include "stratopt/base/testing.h"
#include "stratopt/models/dense_subproblem.h"

namespace stratopt {
namespace {

TEST(Halfspaces, MatchesTheBoxSolverOnATurnedBox) {
  for (int trial = 0; trial < 300; ++trial) {
    const int size = 1 + trial % 6;
    const Matrix root = Matrix::Random(size, size);
    const QuadraticModel model = {Vector::Random(size),
                                  root * root.transpose()};
    // A third of the bounds pass through zero.
    const auto room = [&] {
      return (Vector::Random(size).array() + 1.0 / 3).max(0).matrix().eval();
    };
    const Box box = {-room(), room()};
    const Vector mirror = Vector::Random(size).normalized();
    const Matrix turn =
        Matrix::Identity(size, size) - 2 * mirror * mirror.transpose();
    std::vector<Halfspace> halfspaces;
    for (int i = 0; i < size; ++i) {
      halfspaces.push_back({turn.col(i), box.upper[i]});
      halfspaces.push_back({-turn.col(i), -box.lower[i]});
    }
    const Vector step = turn * SolveInHalfspaces({turn * model.gradient,
                                                  turn * model.hessian * turn},
                                                 1, halfspaces);
    ASSERT_LT((box.Project(step) - step).norm(), 1e-9) << trial;
    ASSERT_LT(step.norm(), 1 + 1e-9) << trial;
    ASSERT_LT(model.Change(step),
              model.Change(SolveDenseSubproblem(model, 1, box)) + 1e-7)
        << trial;
  }
}

TEST(Halfspaces, SlidesAlongAPlaneUnderALinearModel) {
  const Vector step = SolveInHalfspaces({Eigen::Vector2d(-1, -1), {}}, 5,
                                        {{Eigen::Vector2d(1, 0), 3}});
  EXPECT_TRUE(step.isApprox(Eigen::Vector2d(3, 4), 1e-9));
}

}  // namespace
}  // namespace stratopt
