// What every stratifier promises.

#include "stratopt/sampling/sampler.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <vector>

#include "rapidcheck.h"
#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

using EverySampler = testing::TestWithParam<Sampler>;

std::vector<double> Points(Stratifier& stratifier, int64_t first,
                           int64_t count) {
  std::vector<double> points(count * stratifier.dimension());
  stratifier.Fill(first, points);
  return points;
}

TEST_P(EverySampler, PointsAreInteriorAndDoNotDependOnHowTheyAreAskedFor) {
  EXPECT_TRUE(rc::check([&](uint64_t seed) {
    const int dimension = *rc::gen::element(1, 2, 3, 13, 33, 1000);
    const int replicates = *rc::gen::element(2, 8);
    const int size = *rc::gen::inRange(2, 10 + 9000 / dimension);
    const int cut = *rc::gen::inRange(1, size);
    const auto whole = Points(
        *MakeStratifier(GetParam(), dimension, seed, replicates), 0, size);
    RC_ASSERT(std::ranges::min(whole) > 0);
    RC_ASSERT(std::ranges::max(whole) < 1);

    const auto backwards =
        MakeStratifier(GetParam(), dimension, seed, replicates);
    const auto tail = Points(*backwards, cut, size - cut);
    auto pieces = Points(*backwards, 0, cut);
    pieces.insert(pieces.end(), tail.begin(), tail.end());
    RC_ASSERT(pieces == whole);
  }));
}

TEST_P(EverySampler, MeanAndVarianceEstimateAreUnbiased) {
  constexpr int kSize = 32;
  for (const int dimension : {1, 3, 1000}) {
    RunningMoments errors;
    RunningMoments variance_errors;
    for (int seed = 0; seed < (dimension < 10 ? 6000 : 600); ++seed) {
      const auto stratifier = MakeStratifier(GetParam(), dimension, seed);
      const auto u = Points(*stratifier, 0, kSize);
      std::vector<double> values(kSize);
      for (size_t i = 0; i < kSize; ++i) {
        values[i] = u[i * dimension] * u[(i + 1) * dimension - 1];
      }
      const Estimate estimate = stratifier->Summarize(values);
      const double error = estimate.mean - (dimension == 1 ? 1.0 / 3 : 0.25);
      errors.Add(error);
      variance_errors.Add(estimate.variance - error * error);
    }
    for (const RunningMoments& moments : {errors, variance_errors}) {
      EXPECT_NEAR(moments.mean(), 0,
                  kSigmas * moments.estimate().standard_error())
          << dimension;
    }
  }
}

TEST_P(EverySampler, SizesRoundBothWaysAndOneIsRefused) {
  const auto stratifier = MakeStratifier(GetParam(), 2, 0);
  EXPECT_THAT(stratifier->CheckSize(1), FailsWith("too small"));
  EXPECT_EQ(stratifier->SizeAtMost(1), 0);
  EXPECT_EQ(stratifier->SizeAtMost(100),
            GetParam() == Sampler::kIid ? 100 : 64);
  EXPECT_EQ(stratifier->SizeAtLeast(100),
            GetParam() == Sampler::kIid ? 100 : 128);
}

INSTANTIATE_TEST_SUITE_P(All, EverySampler,
                         testing::Values(Sampler::kIid, Sampler::kStratified,
                                         Sampler::kLatinHypercube,
                                         Sampler::kSobol));

// How many boxes of a grid on two axes the first of two replicates reaches.
size_t BoxesHit(Stratifier& stratifier, int size, int first_axis,
                int first_cuts, int second_axis, int second_cuts) {
  const auto u = Points(stratifier, 0, 2L * size);
  std::set<std::pair<int, int>> boxes;
  for (size_t i = 0; i < u.size(); i += 2 * stratifier.dimension()) {
    boxes.emplace(u[i + first_axis] * first_cuts,
                  u[i + second_axis] * second_cuts);
  }
  return boxes.size();
}

TEST(ReplicatedSamplers, PutOnePointInEverySliceOfEveryAxis) {
  EXPECT_TRUE(rc::check([](uint64_t seed) {
    const int dimension = *rc::gen::element(1, 7, 1000, 3700);
    const int size = 1 << *rc::gen::inRange(0, dimension < 10 ? 11 : 5);
    const auto stratifier = MakeStratifier(
        *rc::gen::element(Sampler::kLatinHypercube, Sampler::kSobol), dimension,
        seed, 2);
    RC_ASSERT(BoxesHit(*stratifier, size, dimension - 1, size, 0, 1) ==
              static_cast<size_t>(size));
  }));
}

TEST(Sobol, LeadingAxesFormANet) {
  const auto sobol = MakeStratifier(Sampler::kSobol, 5, 1, 2);
  for (int cuts = 1; cuts <= 1024; cuts *= 2) {
    EXPECT_EQ(BoxesHit(*sobol, 1024, 0, cuts, 1, 1024 / cuts), 1024);
  }
}

TEST(LatinHypercube, PairsItsAxesAtRandom) {
  // Independent points would leave a share of 1/e of the boxes empty.
  const auto latin = MakeStratifier(Sampler::kLatinHypercube, 2, 1, 2);
  EXPECT_NEAR(BoxesHit(*latin, 4096, 0, 64, 1, 64), 4096 * (1 - std::exp(-1)),
              kSigmas * std::sqrt(4096 * 0.25));
}

}  // namespace
}  // namespace stratopt
