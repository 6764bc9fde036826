#include "stratopt/models/diagonal_model.h"

#include <cmath>
#include <vector>

#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

using ::testing::ElementsAre;

TEST(AxisOffsets, StayInsideAndGoOneSidedAtABound) {
  EXPECT_THAT(AxisOffsets(1, -5, 5), ElementsAre(1, -1));
  EXPECT_THAT(AxisOffsets(1, -0.5, 5), ElementsAre(1, -0.5));
  EXPECT_THAT(AxisOffsets(1, -1e-9, 5), ElementsAre(1, 0.5));
  EXPECT_THAT(AxisOffsets(1, -0.5, 0), ElementsAre(-0.5, -0.25));
}

TEST(FitDiagonalModel, IsExactOnAQuadraticForEveryLayout) {
  std::vector<AxisProbe> probes;
  for (const double offset : {1.0, -1.0, 0.3, -2.0, -1.0, -0.5}) {
    probes.push_back({offset, 3 * offset - 2 * offset * offset});
  }
  const DiagonalModel model = FitDiagonalModel(probes);
  EXPECT_TRUE(model.gradient.isApprox(Vector::Constant(3, 3)));
  EXPECT_TRUE(model.curvature.isApprox(Vector::Constant(3, -4)));
}

TEST(FitDiagonalModel, LeavesOutUnusableProbes) {
  const std::vector<AxisProbe> probes = {{1, NAN}, {-1, 2}, {1, NAN}, {0, 0}};
  const DiagonalModel model = FitDiagonalModel(probes);
  EXPECT_THAT(model.gradient, ElementsAre(-2, 0));
  EXPECT_THAT(model.curvature, ElementsAre(0, 0));
}

}  // namespace
}  // namespace stratopt
