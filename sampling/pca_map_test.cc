#include "stratopt/sampling/pca_map.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "rapidcheck.h"
#include "stratopt/base/testing.h"
#include "stratopt/sampling/stream.h"

namespace stratopt {
namespace {

std::vector<double> RowAt(const InputMap& map, const std::vector<double>& u) {
  std::vector<double> row(map.input_count());
  map.Apply(u, row);
  return row;
}

TEST(PcaMap, GivesEveryRowTheSameProbability) {
  EXPECT_TRUE(rc::check([](uint64_t seed) {
    const size_t rows = *rc::gen::inRange(1, 14);
    const size_t components = *rc::gen::inRange(1, 4);
    std::vector<double> data(rows * 3);
    Stream stream(seed);
    stream.Fill(data);
    const InputMap map = PcaMap(data, 3, components);
    constexpr int kDraws = 5000;
    std::map<double, int> counts;
    std::vector<double> u(components);
    for (int draw = 0; draw < kDraws; ++draw) {
      stream.Fill(u);
      ++counts[RowAt(map, u)[0]];
    }
    RC_ASSERT(counts.size() == rows);
    const double expected = static_cast<double>(kDraws) / rows;
    for (const auto& [row, count] : counts) {
      RC_ASSERT(std::abs(count - expected) <= kSigmas * std::sqrt(expected));
    }
  }));
}

TEST(PcaMap, OrdersRowsByTheCommonFactorWhateverTheWidthOrUnits) {
  for (const size_t columns : {4, 400}) {
    std::vector<double> data;
    for (const double factor : {3, 1, 4, 0, 2}) {
      // A constant column, a huge one and duplicates.
      data.insert(data.end(), {factor, 7, 1e200 * factor});
      data.insert(data.end(), columns - 3, 1e9 + factor);
    }
    const InputMap map = PcaMap(data, columns);
    std::vector<double> order;
    for (const double u : {0.0, 0.3, 0.5, 0.7, 1.0}) {
      order.push_back(RowAt(map, {u})[0]);
    }
    if (order[0] > order[4]) std::ranges::reverse(order);
    EXPECT_THAT(order, testing::ElementsAre(0, 1, 2, 3, 4));
  }
}

TEST(PcaMap, SplitsAlongTheSecondComponentToo) {
  // The corners of a rectangle along the diagonal.
  const InputMap map = PcaMap({3, 1, -1, -3, 1, 3, -3, -1}, 2, 2);
  const auto across = [&](double first, double second) {
    const std::vector<double> row = RowAt(map, {first, second});
    return row[0] - row[1];
  };
  EXPECT_EQ(across(0.2, 0.2), across(0.8, 0.2));
  EXPECT_EQ(across(0.2, 0.2), -across(0.2, 0.8));
}

TEST(PcaMap, RefusesBadData) {
  EXPECT_THAT(PcaMap({}, 1).status(), FailsWith("empty"));
  EXPECT_THAT(PcaMap({1, 2, 3}, 2).status(), FailsWith("whole rows"));
  EXPECT_THAT(PcaMap({1, 2, NAN, 4}, 2).status(), FailsWith("row 2, column 1"));
  EXPECT_THAT(PcaMap({1, 2}, 2, 3).status(), FailsWith("from 1 to 2"));
}

}  // namespace
}  // namespace stratopt
