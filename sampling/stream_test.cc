#include "stratopt/sampling/stream.h"

#include <cmath>
#include <set>
#include <vector>

#include "stratopt/base/testing.h"
#include "stratopt/sampling/estimate.h"
#include "stratopt/sampling/mix.h"

namespace stratopt {
namespace {

TEST(Stream, BatchesSeeksAndSingleDrawsAgree) {
  Stream whole(1, 2, 3);
  std::vector<double> expected(100);
  whole.Fill(expected);

  Stream pieces(1, 2, 3);
  std::vector<double> middle(40);
  EXPECT_EQ(pieces.Uniform(), expected[0]);
  pieces.Fill(middle);
  EXPECT_EQ(middle, std::vector(&expected[1], &expected[41]));
  for (int i = 41; i < 45; ++i) EXPECT_EQ(pieces.Uniform(), expected[i]);
  pieces.Seek(8);
  EXPECT_EQ(pieces.Uniform(), expected[8]);
}

TEST(Stream, NeighbouringAddressesAreUncorrelated) {
  constexpr int kCount = 20000;
  RunningMoments seeds;
  RunningMoments purposes;
  RunningMoments indices;
  for (int i = 0; i < kCount; ++i) {
    seeds.Add(Stream(i).Normal() * Stream(i + 1).Normal());
    purposes.Add(Stream(0, i).Normal() * Stream(0, i + 1).Normal());
    indices.Add(Stream(0, 0, i).Normal() * Stream(0, 0, i + 1).Normal());
  }
  for (const RunningMoments& products : {seeds, purposes, indices}) {
    EXPECT_NEAR(products.mean(), 0, kSigmas / std::sqrt(kCount));
    // A product of independent normals has kurtosis 9.
    EXPECT_NEAR(products.variance(), 1, kSigmas * std::sqrt(12.0 / kCount));
  }
}

TEST(Stream, DrawsHaveTheirStatedMeans) {
  Stream stream(0);
  RunningMoments sums;
  for (int i = 0; i < 20000; ++i) {
    sums.Add(stream.Exponential(2) + stream.Uniform(1, 7) +
             stream.Normal(-3, 2));
  }
  EXPECT_NEAR(sums.mean(), 2 + 4 - 3,
              kSigmas * sums.estimate().standard_error());
}

TEST(Shuffle, IsAPermutationAtEveryWidth) {
  for (int bits = 0; bits <= 9; ++bits) {
    std::set<uint64_t> images;
    for (uint64_t value = 0; value < 1U << bits; ++value) {
      images.insert(Shuffle(value, bits, 77));
    }
    EXPECT_EQ(images.size(), 1U << bits);
    EXPECT_EQ(*images.rbegin(), (1U << bits) - 1);
  }
}

}  // namespace
}  // namespace stratopt
