// Cheap bijections of integers, for keys and shuffles.

#ifndef STRATOPT_SAMPLING_MIX_H_
#define STRATOPT_SAMPLING_MIX_H_

#include <cstdint>

namespace stratopt {

// SplitMix64 is Mix applied to the multiples of this step.
inline constexpr uint64_t kMixStep = 0x9E3779B97F4A7C15;

constexpr uint64_t Mix(uint64_t value) {
  value += kMixStep;
  value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
  value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
  return value ^ (value >> 31);
}

// The image of `value` under a permutation of [0, 2^bits) chosen by `key`. It
// is a Feistel network whose halves may differ in size by a bit.
constexpr uint64_t Shuffle(uint64_t value, int bits, uint64_t key) {
  int low_bits = bits / 2;
  for (uint64_t round = 0; round < 4; ++round) {
    const int high_bits = bits - low_bits;
    const uint64_t low = value & ((uint64_t{1} << low_bits) - 1);
    const uint64_t high = ((value >> low_bits) ^ Mix(key + 4 * low + round)) &
                          ((uint64_t{1} << high_bits) - 1);
    value = low << high_bits | high;
    low_bits = high_bits;
  }
  return value;
}

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_MIX_H_
