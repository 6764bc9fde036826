#ifndef STRATOPT_SAMPLING_OWEN_SCRAMBLE_H_
#define STRATOPT_SAMPLING_OWEN_SCRAMBLE_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace stratopt {

// Nested (Owen) scrambling of many base-2 sequences side by side.
//
// A code holds 32 binary digits of a fraction, the first in its lowest bit. In
// that order, multiplying by a random odd number and adding another changes
// each digit as a function of those before it, and gives any two codes exactly
// the joint law that Owen's scrambling does, hence the same variance. Further
// rounds break up the linear structure among three or more.
class OwenScramble {
 public:
  // Rows of codes must have this many spare entries after their end.
  static constexpr size_t kPadding = 8;

  OwenScramble(size_t sequences, uint64_t seed);

  // Turns whole rows, each with a code for every sequence, into uniforms.
  // `codes` has kPadding more entries than `uniforms`.
  void Apply(std::span<const uint32_t> codes, std::span<double> uniforms) const;

 private:
  // For each key, a row of them, repeated until the length is a whole number of
  // vectors so that short rows need no loop of their own.
  size_t period_;
  std::vector<uint32_t> keys_;
};

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_OWEN_SCRAMBLE_H_
