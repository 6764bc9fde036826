#include "stratopt/sampling/quantiles.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>

// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sampling/quantiles.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

// Nothing here uses MulAdd, or Highway's Log which does: it rounds once on some
// CPUs and twice on others, and a seed must give the same inputs everywhere.
HWY_BEFORE_NAMESPACE();
namespace stratopt::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Wichura's algorithm AS 241, highest power first.
struct Rational {
  std::array<double, 8> numerator;
  std::array<double, 8> denominator;
};
constexpr double kCentralHalfWidth = 0.425;
constexpr Rational kCentral = {
    {2.5090809287301226727e3, 3.3430575583588128105e4, 6.7265770927008700853e4,
     4.5921953931549871457e4, 1.3731693765509461125e4, 1.9715909503065514427e3,
     1.3314166789178437745e2, 3.3871328727963666080},
    {5.2264952788528545610e3, 2.8729085735721942674e4, 3.9307895800092710610e4,
     2.1213794301586595867e4, 5.3941960214247511077e3, 6.8718700749205790830e2,
     4.2313330701600911252e1, 1}};
constexpr Rational kNearTail = {
    {7.74545014278341407640e-4, 2.27238449892691845833e-2,
     2.41780725177450611770e-1, 1.27045825245236838258, 3.64784832476320460504,
     5.76949722146069140550, 4.63033784615654529590, 1.42343711074968357734},
    {1.05075007164441684324e-9, 5.47593808499534494600e-4,
     1.51986665636164571966e-2, 1.48103976427480074590e-1,
     6.89767334985100004550e-1, 1.67638483018380384940, 2.05319162663775882187,
     1}};
constexpr Rational kFarTail = {
    {2.01033439929228813265e-7, 2.71155556874348757815e-5,
     1.24266094738807843860e-3, 2.65321895265761230930e-2,
     2.96560571828504891230e-1, 1.78482653991729133580, 5.46378491116411436990,
     6.65790464350110377720},
    {2.04426310338993978564e-15, 1.42151175831644588870e-7,
     1.84631831751005468180e-5, 7.86869131145613259100e-4,
     1.48753612908506148525e-2, 1.36929880922735805310e-1,
     5.99832206555887937690e-1, 1}};

// atanh(s) / s as a series in s^2.
constexpr std::array<double, 10> kAtanh = {
    1.0 / 19, 1.0 / 17, 1.0 / 15, 1.0 / 13, 1.0 / 11,
    1.0 / 9,  1.0 / 7,  1.0 / 5,  1.0 / 3,  1};

template <class V>
HWY_INLINE V Constant(V /*like*/, double value) {
  return hn::Set(hn::DFromV<V>(), value);
}

template <class V, size_t kSize>
HWY_INLINE V Polynomial(const std::array<double, kSize>& coefficients, V x) {
  V sum = Constant(x, coefficients[0]);
#pragma GCC unroll 10
  for (size_t i = 1; i < kSize; ++i) {
    sum = hn::Add(hn::Mul(sum, x), Constant(x, coefficients[i]));
  }
  return sum;
}

template <class V>
HWY_INLINE V Ratio(const Rational& rational, V x) {
  return hn::Div(Polynomial(rational.numerator, x),
                 Polynomial(rational.denominator, x));
}

// -log(y). Next to 1 it uses `y_minus_one`, which may be more exact than y.
template <class V>
HWY_INLINE V NegativeLog(V y, V y_minus_one) {
  const hn::DFromV<V> tag;
  const hn::RebindToUnsigned<hn::DFromV<V>> bits;
  // Split y into 2^exponent times a mantissa in [sqrt(1/2), sqrt(2)).
  const auto root_half =
      hn::BitCast(bits, Constant(y, std::numbers::sqrt2 / 2));
  const auto shifted =
      hn::Add(hn::BitCast(bits, y),
              hn::Sub(hn::BitCast(bits, Constant(y, 1)), root_half));
  const V mantissa = hn::BitCast(
      tag, hn::Add(hn::And(shifted, hn::Set(bits, (uint64_t{1} << 52) - 1)),
                   root_half));
  const V exponent =
      hn::Sub(hn::Or(hn::BitCast(tag, hn::ShiftRight<52>(shifted)),
                     Constant(y, 0x1p52)),
              Constant(y, 0x1p52 + 1023));
  const V excess = hn::IfThenElse(hn::Eq(exponent, hn::Zero(tag)), y_minus_one,
                                  hn::Sub(mantissa, Constant(y, 1)));
  const V twice = hn::Div(
      excess, hn::Add(Constant(y, 1), hn::Mul(excess, Constant(y, 0.5))));
  const V square = hn::Mul(hn::Mul(twice, twice), Constant(y, 0.25));
  return hn::Sub(hn::Mul(exponent, Constant(y, -std::numbers::ln2)),
                 hn::Mul(twice, Polynomial(kAtanh, square)));
}

template <class V>
HWY_INLINE V Interior(V u) {
  return hn::Min(hn::Max(u, Constant(u, 0x1p-1022)), Constant(u, 1 - 0x1p-53));
}

struct Exponential {
  template <class V>
  static HWY_INLINE V Of(V u) {
    u = Interior(u);
    return NegativeLog(hn::Sub(Constant(u, 1), u), hn::Neg(u));
  }
};

struct NormalCenter {
  template <class V>
  static HWY_INLINE V Of(V u) {
    const V offset = hn::Sub(u, Constant(u, 0.5));
    return hn::Mul(offset, Ratio(kCentral, hn::Sub(Constant(u, 0.180625),
                                                   hn::Mul(offset, offset))));
  }
};

struct NormalTail {
  template <class V>
  static HWY_INLINE V Of(V u) {
    u = Interior(u);
    const V tail = hn::Min(u, hn::Sub(Constant(u, 1), u));
    const V root = hn::Sqrt(NegativeLog(tail, tail));
    V size = Ratio(kNearTail, hn::Sub(root, Constant(u, 1.6)));
    const auto far = hn::Gt(root, Constant(u, 5));
    if (!hn::AllFalse(hn::DFromV<V>(), far)) {
      size = hn::IfThenElse(far, Ratio(kFarTail, hn::Sub(root, Constant(u, 5))),
                            size);
    }
    return hn::CopySign(size, hn::Sub(u, Constant(u, 0.5)));
  }
};

template <class Function>
HWY_INLINE double One(double u) {
  return hn::GetLane(Function::Of(hn::Set(hn::CappedTag<double, 1>(), u)));
}

template <class Function>
HWY_INLINE void Each(std::span<double> values) {
  const hn::ScalableTag<double> tag;
  size_t i = 0;
  for (; i + hn::Lanes(tag) <= values.size(); i += hn::Lanes(tag)) {
    hn::StoreU(Function::Of(hn::LoadU(tag, &values[i])), tag, &values[i]);
  }
  for (; i < values.size(); ++i) values[i] = One<Function>(values[i]);
}

HWY_INLINE bool InTail(double u) {
  return std::abs(u - 0.5) > kCentralHalfWidth;
}

void ExponentialBatch(std::span<double> values) { Each<Exponential>(values); }

// Only 15% of values lie in the costly tails, but most vectors hold one. So the
// tails are packed together, transformed and put back.
void NormalBatch(std::span<double> values) {
  constexpr size_t kTile = 512;
  std::array<double, kTile> tails;
  std::array<size_t, kTile> places;
  for (size_t start = 0; start < values.size(); start += kTile) {
    const std::span tile =
        values.subspan(start, std::min(kTile, values.size() - start));
    size_t count = 0;
    for (size_t i = 0; i < tile.size(); ++i) {
      places[count] = i;
      count += InTail(tile[i]) ? 1 : 0;
    }
    for (size_t i = 0; i < count; ++i) tails[i] = tile[places[i]];
    const size_t padded = (count + 7) / 8 * 8;
    std::fill(tails.begin() + count, tails.begin() + padded, 0.01);
    Each<NormalCenter>(tile);
    Each<NormalTail>({tails.data(), padded});
    for (size_t i = 0; i < count; ++i) tile[places[i]] = tails[i];
  }
}

double OneNormal(double u) {
  return InTail(u) ? One<NormalTail>(u) : One<NormalCenter>(u);
}
double OneExponential(double u) { return One<Exponential>(u); }

}  // namespace stratopt::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace stratopt {

HWY_EXPORT(NormalBatch);
HWY_EXPORT(ExponentialBatch);

void NormalQuantiles(std::span<double> values) {
  HWY_DYNAMIC_DISPATCH(NormalBatch)(values);
}

void ExponentialQuantiles(std::span<double> values) {
  HWY_DYNAMIC_DISPATCH(ExponentialBatch)(values);
}

double NormalQuantile(double u) { return HWY_STATIC_DISPATCH(OneNormal)(u); }

double ExponentialQuantile(double u) {
  return HWY_STATIC_DISPATCH(OneExponential)(u);
}

}  // namespace stratopt
#endif  // HWY_ONCE
