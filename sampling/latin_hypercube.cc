#include "stratopt/sampling/latin_hypercube.h"

#include <bit>

#include "stratopt/sampling/mix.h"
#include "stratopt/sampling/stream.h"

namespace stratopt {

LatinHypercube::LatinHypercube(size_t dimension, uint64_t seed,
                               size_t replicates)
    : ReplicatedStratifier(dimension, seed, replicates),
      pairing_key_(Stream(seed, 1).Bits()) {}

void LatinHypercube::Codes(uint32_t first, uint32_t count, uint32_t* codes) {
  for (uint32_t row = first; row < first + count; ++row) {
    // Codes 0, 1, 2, ... are van der Corput's sequence. Shuffling those that
    // one doubling adds keeps every valid prefix stratified.
    const uint32_t old_rows = std::bit_floor(row);
    const int bits = row == 0 ? 0 : std::countr_zero(old_rows);
    const uint64_t doubling_key = Mix(pairing_key_ + bits);
    for (size_t i = 0; i < row_size(); ++i) {
      *codes++ =
          old_rows + static_cast<uint32_t>(Shuffle(row - old_rows, bits,
                                                   doubling_key + (i << 32)));
    }
  }
}

}  // namespace stratopt
