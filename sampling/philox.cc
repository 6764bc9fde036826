#include "stratopt/sampling/philox.h"

#include <cstddef>

// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sampling/philox.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace stratopt::philox::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Each 64-bit lane carries one 32-bit word. Nothing reads the high half.
using Tag = hn::ScalableTag<uint64_t>;
using Words = hn::Vec<Tag>;

HWY_INLINE Words MultiplyLowHalves(Words words, uint32_t factor) {
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(Tag(), (hn::GetLane(words) & 0xFFFFFFFF) * factor);
#else
  const hn::Repartition<uint32_t, Tag> halves;
  return hn::MulEven(hn::BitCast(halves, words), hn::Set(halves, factor));
#endif
}

HWY_INLINE Words JoinHalves(Words low, Words high) {
  return hn::Or(hn::And(low, hn::Set(Tag(), 0xFFFFFFFF)),
                hn::ShiftLeft<32>(high));
}

HWY_INLINE void Put(Words first, Words second, uint64_t* out) {
  hn::StoreInterleaved2(first, second, Tag(), out);
}

HWY_INLINE void Put(Words first, Words second, double* out) {
  const hn::RebindToFloat<Tag> tag;
  const Words one = hn::BitCast(Tag(), hn::Set(tag, 1.0));
  const auto offset = hn::Set(tag, 1 - 0x1p-53);
  hn::StoreInterleaved2(
      hn::Sub(hn::BitCast(tag, hn::Or(hn::ShiftRight<12>(first), one)), offset),
      hn::Sub(hn::BitCast(tag, hn::Or(hn::ShiftRight<12>(second), one)),
              offset),
      tag, out);
}

// Fills as many whole vectors as fit, and returns how many words that was.
template <typename Value>
HWY_INLINE size_t Fill(uint64_t key, uint64_t index, uint64_t block,
                       std::span<Value> out) {
  const Tag tag;
  const size_t step = 2 * hn::Lanes(tag);
  Words blocks = hn::Add(hn::Iota(tag, 0), hn::Set(tag, block));
  size_t done = 0;
  for (; done + step <= out.size(); done += step) {
    Words word0 = blocks;
    Words word1 = hn::ShiftRight<32>(blocks);
    Words word2 = hn::Set(tag, index);
    Words word3 = hn::Set(tag, index >> 32);
#pragma GCC unroll 10
    for (uint64_t round = 0; round < kRounds; ++round) {
      const Words first = MultiplyLowHalves(word0, kMultipliers[0]);
      const Words second = MultiplyLowHalves(word2, kMultipliers[1]);
      word0 = hn::Xor(hn::ShiftRight<32>(second),
                      hn::Xor(word1, hn::Set(tag, key + round * kKeySteps[0])));
      word2 = hn::Xor(
          hn::ShiftRight<32>(first),
          hn::Xor(word3, hn::Set(tag, (key >> 32) + round * kKeySteps[1])));
      word1 = second;
      word3 = first;
    }
    Put(JoinHalves(word0, word1), JoinHalves(word2, word3), &out[done]);
    blocks = hn::Add(blocks, hn::Set(tag, step / 2));
  }
  return done;
}

size_t BitVectors(uint64_t key, uint64_t index, uint64_t block,
                  std::span<uint64_t> out) {
  return Fill(key, index, block, out);
}

size_t UniformVectors(uint64_t key, uint64_t index, uint64_t block,
                      std::span<double> out) {
  return Fill(key, index, block, out);
}

}  // namespace stratopt::philox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace stratopt::philox {
namespace {

HWY_EXPORT(BitVectors);
HWY_EXPORT(UniformVectors);

template <typename Value, typename Vectors, typename Convert>
void Fill(uint64_t key, uint64_t index, uint64_t first, std::span<Value> out,
          Vectors vectors, Convert convert) {
  size_t done = 0;
  if (first % 2 == 1 && !out.empty()) {
    out[done++] = convert(Block(key, index, first / 2)[1]);
  }
  done += vectors(key, index, (first + done) / 2, out.subspan(done));
  while (done < out.size()) {
    for (const uint64_t word : Block(key, index, (first + done) / 2)) {
      if (done < out.size()) out[done++] = convert(word);
    }
  }
}

}  // namespace

void FillBits(uint64_t key, uint64_t index, uint64_t first,
              std::span<uint64_t> out) {
  Fill(key, index, first, out, HWY_DYNAMIC_DISPATCH(BitVectors),
       [](uint64_t word) { return word; });
}

void FillUniforms(uint64_t key, uint64_t index, uint64_t first,
                  std::span<double> out) {
  Fill(key, index, first, out, HWY_DYNAMIC_DISPATCH(UniformVectors), ToUniform);
}

}  // namespace stratopt::philox
#endif  // HWY_ONCE
