#include "stratopt/sampling/philox.h"

#include <vector>

#include "hwy/targets.h"
#include "stratopt/base/testing.h"

namespace stratopt::philox {
namespace {

using ::testing::ElementsAre;

// From the kat_vectors file of the Random123 library.
TEST(Philox, MatchesThePublishedVectors) {
  EXPECT_THAT(Block(0, 0, 0),
              ElementsAre(0xe169c58d'6627e8d5, 0x9b00dbd8'bc57ac4c));
  EXPECT_THAT(Block(~0ULL, ~0ULL, ~0ULL),
              ElementsAre(0x41c83b0e'408f276d, 0x6d5451fd'a20bc7c6));
  EXPECT_THAT(
      Block(0x299f31d0'a4093822, 0x03707344'13198a2e, 0x85a308d3'243f6a88),
      ElementsAre(0x94fdcceb'd16cfe09, 0x24126ea1'5001e420));
}

TEST(Philox, UniformsExcludeBothEnds) {
  EXPECT_EQ(ToUniform(0), 0x1p-53);
  EXPECT_EQ(ToUniform(~0ULL), 1 - 0x1p-53);
}

TEST(Philox, BatchesMatchBlocksOnEveryInstructionSet) {
  const uint64_t key = 0xFEDCBA98'F6543210;
  const uint64_t index = 0x12345678'9ABCDEF0;
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    // The last start carries into the counter's second word.
    for (const uint64_t first : {0ULL, 7ULL, (1ULL << 33) - 9}) {
      std::vector<uint64_t> bits(101);
      std::vector<double> uniforms(101);
      FillBits(key, index, first, bits);
      FillUniforms(key, index, first, uniforms);
      for (size_t i = 0; i < bits.size(); ++i) {
        ASSERT_EQ(bits[i], Block(key, index, (first + i) / 2)[(first + i) % 2])
            << hwy::TargetName(target);
        ASSERT_EQ(uniforms[i], ToUniform(bits[i]));
      }
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace
}  // namespace stratopt::philox
