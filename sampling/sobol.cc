#include "stratopt/sampling/sobol.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "boost/random/sobol.hpp"

namespace stratopt {
namespace {

constexpr size_t kDigits = 32;
constexpr size_t kTabulatedAxes = BOOST_RANDOM_SOBOL_MAX_DIMENSION;
using DirectionTable =
    std::array<std::array<uint32_t, kTabulatedAxes>, kDigits>;

uint32_t ReverseBits(uint32_t value) {
  uint32_t reversed = 0;
  for (; value != 0; value &= value - 1) {
    reversed |= uint32_t{1} << (31 - std::countr_zero(value));
  }
  return reversed;
}

const DirectionTable& Directions() {
  static const DirectionTable* const table = [] {
    auto* directions = new DirectionTable();
    boost::random::sobol_engine<uint32_t, kDigits> engine(kTabulatedAxes);
    for (size_t digit = 0; digit < kDigits; ++digit) {
      // In Gray-code order, this is the point with just that digit set.
      engine.seed(static_cast<uint32_t>((uint64_t{2} << digit) - 2));
      for (uint32_t& direction : (*directions)[digit]) {
        direction = ReverseBits(engine());
      }
    }
    return directions;
  }();
  return *table;
}

// Works in fixed blocks, which compilers vectorise, and so may overrun.
void XorRows(const uint32_t* first, const uint32_t* second, size_t size,
             uint32_t* out) {
  for (size_t start = 0; start < size; start += 4) {
    std::array<uint32_t, 4> block;
    for (size_t i = 0; i < block.size(); ++i) {
      block[i] = first[start + i] ^ second[start + i];
    }
    std::memcpy(out + start, block.data(), sizeof(block));
  }
}

}  // namespace

void Sobol::Codes(uint32_t first, uint32_t count, uint32_t* codes) {
  const size_t size = row_size();
  const size_t stride = size + OwenScramble::kPadding;
  const size_t digits = std::bit_width(first + count - 1);
  for (size_t digit = directions_.size() / stride; digit < digits; ++digit) {
    directions_.resize((digit + 1) * stride);
    for (size_t i = 0; i < size; ++i) {
      directions_[digit * stride + i] =
          Directions()[digit][i % dimension() % kTabulatedAxes];
    }
  }
  last_codes_.resize(size);
  std::copy(last_codes_.begin(), last_codes_.end(), codes);
  const uint32_t jump = first ^ last_row_;
  for (uint32_t gray = jump ^ (jump >> 1); gray != 0; gray &= gray - 1) {
    XorRows(codes, &directions_[std::countr_zero(gray) * stride], size, codes);
  }
  for (uint32_t row = first + 1; row < first + count; ++row, codes += size) {
    XorRows(codes, &directions_[std::countr_zero(row) * stride], size,
            codes + size);
  }
  last_row_ = first + count - 1;
  std::copy_n(codes, size, last_codes_.begin());
}

}  // namespace stratopt
