#include "stratopt/sampling/owen_scramble.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "stratopt/sampling/stream.h"

// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sampling/owen_scramble.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace stratopt::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using RealTag = hn::CappedTag<double, OwenScramble::kPadding>;
using WideTag = hn::RebindToUnsigned<RealTag>;
using CodeTag = hn::Rebind<uint32_t, RealTag>;
using Codes = hn::Vec<CodeTag>;

template <int kWidth>
HWY_INLINE Codes SwapBits(Codes codes, uint32_t low_mask) {
  const Codes mask = hn::Set(CodeTag(), low_mask);
  return hn::Or(hn::ShiftLeft<kWidth>(hn::And(codes, mask)),
                hn::And(hn::ShiftRight<kWidth>(codes), mask));
}

HWY_INLINE Codes ReverseDigits(Codes codes) {
  codes = SwapBits<2>(SwapBits<1>(codes, 0x55555555), 0x33333333);
  codes = SwapBits<8>(SwapBits<4>(codes, 0x0F0F0F0F), 0x00FF00FF);
  return hn::RotateRight<16>(codes);
}

// An even factor makes each digit's change depend only on earlier digits.
HWY_INLINE Codes Stir(Codes codes, uint32_t even) {
  return hn::Xor(codes, hn::Mul(codes, hn::Set(CodeTag(), even)));
}

HWY_INLINE void ScrambleVector(const uint32_t* codes, const uint32_t* keys,
                               size_t period, double* out) {
  const CodeTag tag;
  const auto affine = [&](Codes value, size_t round) HWY_ATTR {
    const Codes factor =
        hn::Or(hn::LoadU(tag, keys + 2 * round * period), hn::Set(tag, 1));
    return hn::Add(hn::Mul(value, factor),
                   hn::LoadU(tag, keys + (2 * round + 1) * period));
  };
  const Codes scrambled =
      Stir(affine(Stir(affine(hn::LoadU(tag, codes), 0), 0x9E3779B6), 1),
           0x85EBCA6A);
  const Codes leading = ReverseDigits(scrambled);
  const Codes trailing = hn::ShiftRight<12>(affine(scrambled, 2));
  const auto mantissa =
      hn::Or(hn::ShiftLeft<20>(hn::PromoteTo(WideTag(), leading)),
             hn::PromoteTo(WideTag(), trailing));
  const auto from_one =
      hn::Or(hn::BitCast(RealTag(), mantissa), hn::Set(RealTag(), 1));
  hn::StoreU(hn::Sub(from_one, hn::Set(RealTag(), 1 - 0x1p-53)), RealTag(),
             out);
}

void ScrambleAll(const uint32_t* codes, const uint32_t* keys, size_t period,
                 std::span<double> out) {
  const size_t lanes = hn::Lanes(RealTag());
  size_t done = 0;
  size_t phase = 0;
  for (; done + lanes <= out.size(); done += lanes) {
    ScrambleVector(codes + done, keys + phase, period, &out[done]);
    phase = phase + lanes == period ? 0 : phase + lanes;
  }
  if (done == out.size()) return;
  std::array<double, OwenScramble::kPadding> last;
  ScrambleVector(codes + done, keys + phase, period, last.data());
  std::copy_n(last.begin(), out.size() - done, &out[done]);
}

}  // namespace stratopt::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace stratopt {

HWY_EXPORT(ScrambleAll);

OwenScramble::OwenScramble(size_t sequences, uint64_t seed)
    : period_(std::lcm(sequences, kPadding)) {
  constexpr size_t kRounds = 3;
  keys_.resize(2 * kRounds * period_);
  Stream stream(seed);
  std::vector<uint64_t> bits(sequences);
  for (size_t round = 0; round < kRounds; ++round) {
    stream.Fill(bits);
    for (size_t i = 0; i < period_; ++i) {
      keys_[2 * round * period_ + i] =
          static_cast<uint32_t>(bits[i % sequences]);
      keys_[(2 * round + 1) * period_ + i] =
          static_cast<uint32_t>(bits[i % sequences] >> 32);
    }
  }
}

void OwenScramble::Apply(std::span<const uint32_t> codes,
                         std::span<double> uniforms) const {
  HWY_DYNAMIC_DISPATCH(ScrambleAll)(codes.data(), keys_.data(), period_,
                                    uniforms);
}

}  // namespace stratopt
#endif  // HWY_ONCE
