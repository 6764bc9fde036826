// Philox4x32-10 of Salmon, Moraes, Dror and Shaw (2011): a keyed bijection of
// 128-bit counters, so that any part of a stream can be computed directly.

#ifndef STRATOPT_SAMPLING_PHILOX_H_
#define STRATOPT_SAMPLING_PHILOX_H_

#include <array>
#include <cstdint>
#include <span>

namespace stratopt::philox {

inline constexpr int kRounds = 10;
inline constexpr std::array<uint32_t, 2> kMultipliers = {0xD2511F53,
                                                         0xCD9E8D57};
inline constexpr std::array<uint32_t, 2> kKeySteps = {0x9E3779B9, 0xBB67AE85};

// The counter is (`block`, `index`). Each 64-bit value here holds two of the
// paper's 32-bit words, the earlier in its low half.
inline std::array<uint64_t, 2> Block(uint64_t key, uint64_t index,
                                     uint64_t block) {
  const auto low = [](uint64_t word) { return static_cast<uint32_t>(word); };
  std::array<uint32_t, 4> words = {low(block), low(block >> 32), low(index),
                                   low(index >> 32)};
  std::array<uint32_t, 2> keys = {low(key), low(key >> 32)};
#pragma GCC unroll 10
  for (int round = 0; round < kRounds; ++round) {
    const uint64_t first = uint64_t{kMultipliers[0]} * words[0];
    const uint64_t second = uint64_t{kMultipliers[1]} * words[2];
    words = {low(second >> 32) ^ words[1] ^ keys[0], low(second),
             low(first >> 32) ^ words[3] ^ keys[1], low(first)};
    keys = {keys[0] + kKeySteps[0], keys[1] + kKeySteps[1]};
  }
  return {words[0] | uint64_t{words[1]} << 32,
          words[2] | uint64_t{words[3]} << 32};
}

// The middle of one of 2^52 equal cells, so neither 0 nor 1.
inline double ToUniform(uint64_t bits) {
  return (static_cast<double>(static_cast<int64_t>(bits >> 12)) + 0.5) *
         0x1p-52;
}

// Words `first`, `first` + 1, ... of the blocks laid end to end, computed with
// the widest vector instructions that the CPU has.
void FillBits(uint64_t key, uint64_t index, uint64_t first,
              std::span<uint64_t> out);
void FillUniforms(uint64_t key, uint64_t index, uint64_t first,
                  std::span<double> out);

}  // namespace stratopt::philox

#endif  // STRATOPT_SAMPLING_PHILOX_H_
