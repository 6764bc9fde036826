#include "stratopt/models/positive_span.h"

#include "rapidcheck.h"
#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

TEST(PositiveSpan, NeedsMoreThanBothSignsOfEachVariable) {
  EXPECT_TRUE(SpansPositively(Matrix{{1, 0, -1}, {0, 1, -1}}));
  EXPECT_TRUE(SpansPositively(Matrix{{1e9, 0, -1e9, 0}, {0, 1e-9, -1e-9, 0}}));
  EXPECT_TRUE(SpansPositively(Matrix{{1, -1}}));
  // A line, a half-plane and a wedge.
  EXPECT_FALSE(SpansPositively(Matrix{{1, -1, 2}, {1, -1, 2}}));
  EXPECT_FALSE(SpansPositively(Matrix{{1, -1, 1}, {1, -1, -1}}));
  EXPECT_FALSE(SpansPositively(Matrix{{2, -1, 1}, {-1, 2, 1}}));
  EXPECT_FALSE(SpansPositively(Matrix::Zero(2, 3)));
}

// In small whole numbers the exact answer is at hand: a set fails if and only
// if it lies on one side of the plane through two of its members.
TEST(PositiveSpan, AgreesWithAnExhaustiveSearch) {
  EXPECT_TRUE(rc::check([] {
    for (int repeat = 0; repeat < 10; ++repeat) {
      Matrix set(3, *rc::gen::inRange(4, 9));
      for (double& entry : set.reshaped()) {
        entry = *rc::gen::element(-2, -1, 0, 1, 2);
      }
      bool has_plane = false;
      bool one_sided = false;
      for (const Vector a : set.colwise()) {
        for (const Vector b : set.colwise()) {
          const Vector normal{{a[1] * b[2] - a[2] * b[1],
                               a[2] * b[0] - a[0] * b[2],
                               a[0] * b[1] - a[1] * b[0]}};
          if (normal.isZero()) continue;
          has_plane = true;
          one_sided |= (set.transpose() * normal).maxCoeff() <= 0;
        }
      }
      RC_ASSERT(SpansPositively(set) == (has_plane && !one_sided));
    }
  }));
}

}  // namespace
}  // namespace stratopt
