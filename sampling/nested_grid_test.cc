#include "stratopt/sampling/nested_grid.h"

#include <cmath>
#include <map>
#include <vector>

#include "rapidcheck.h"
#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

// The values at the points of each cell, found from the coordinates alone.
std::map<std::vector<int>, std::vector<double>> Cells(
    const std::vector<double>& points, const std::vector<double>& values,
    int dimension, int splits) {
  std::map<std::vector<int>, std::vector<double>> cells;
  for (size_t i = 0; i < values.size(); ++i) {
    std::vector<int> cell(dimension);
    for (int axis = 0; axis < dimension; ++axis) {
      const int halvings = (splits + dimension - 1 - axis) / dimension;
      cell[axis] =
          static_cast<int>(std::ldexp(points[i * dimension + axis], halvings));
    }
    cells[cell].push_back(values[i]);
  }
  return cells;
}

TEST(NestedGrid, PutsTwoPointsInEachCellAndPoolsTheirVariances) {
  EXPECT_TRUE(rc::check([](uint64_t seed) {
    const int dimension = *rc::gen::element(1, 2, 3, 5, 13, 40);
    const int splits = *rc::gen::inRange(0, 11);
    NestedGrid grid(dimension, seed);
    std::vector<double> values(2 << splits);
    std::vector<double> points(values.size() * dimension);
    grid.Fill(0, points);
    Stream(seed).Fill(values);

    const auto cells = Cells(points, values, dimension, splits);
    RC_ASSERT(cells.size() == values.size() / 2);
    double variance = 0;
    for (const auto& [cell, pair] : cells) {
      RC_ASSERT(pair.size() == 2U);
      variance += std::pow((pair[0] - pair[1]) / values.size(), 2);
    }
    RC_ASSERT(std::abs(grid.Summarize(values).variance / variance - 1) < 1e-9);
  }));
}

TEST(NestedGrid, RefusesSizesThatLeaveCellsShort) {
  const NestedGrid grid(2, 0);
  EXPECT_THAT(grid.CheckSize(1), FailsWith("needs 2 points"));
  EXPECT_THAT(grid.CheckSize(100), FailsWith("use 64 or 128"));
  EXPECT_TRUE(grid.CheckSize(64).ok());
}

TEST(NestedGrid, AMissingValueDoesNotShrinkItsCell) {
  NestedGrid grid(1, 0);
  std::vector<double> values(4);
  grid.Fill(0, values);
  for (double& value : values) value = value < 0.5 ? 0 : 10;
  values[0] = NAN;
  EXPECT_EQ(grid.Summarize(values).mean, 5);
  EXPECT_EQ(grid.Summarize(values).count, 3);
}

}  // namespace
}  // namespace stratopt
