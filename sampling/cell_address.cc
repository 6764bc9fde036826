#include "stratopt/sampling/cell_address.h"

#include <algorithm>

// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sampling/cell_address.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace stratopt::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class Tag>
HWY_INLINE void ImprintAt(Tag tag, const CellAddress::Pattern& pattern,
                          size_t place, const uint32_t* addresses,
                          double* coordinates) {
  const hn::RebindToUnsigned<Tag> bits;
  const auto owners =
      hn::LoadU(hn::Rebind<int32_t, Tag>(), &pattern.points[place]);
  const auto address = hn::PromoteTo(
      bits, hn::GatherIndex(hn::Rebind<uint32_t, Tag>(), addresses, owners));
  const auto mask = hn::LoadU(bits, &pattern.masks[place]);
  // Moved into [1, 2), a uniform's mantissa is its 52 random bits.
  const auto offset = hn::Set(tag, 1 - 0x1p-53);
  const auto random =
      hn::BitCast(bits, hn::Add(hn::LoadU(tag, coordinates), offset));
  const auto leading = hn::Shl(address, hn::LoadU(bits, &pattern.lifts[place]));
  hn::StoreU(hn::Sub(hn::BitCast(tag, hn::Or(hn::AndNot(mask, random),
                                             hn::And(mask, leading))),
                     offset),
             tag, coordinates);
}

// Applies the pattern every `run` points, that is every `stride` coordinates.
void ImprintRuns(const CellAddress::Pattern& pattern, size_t run, size_t stride,
                 const uint32_t* addresses, std::span<double> points) {
  const hn::CappedTag<double, 8> tag;
  for (size_t start = 0; start < points.size();
       start += stride, addresses += run) {
    const size_t count = std::min(pattern.masks.size(), points.size() - start);
    size_t place = 0;
    for (; place + hn::Lanes(tag) <= count; place += hn::Lanes(tag)) {
      ImprintAt(tag, pattern, place, addresses, &points[start + place]);
    }
    for (; place < count; ++place) {
      ImprintAt(hn::CappedTag<double, 1>(), pattern, place, addresses,
                &points[start + place]);
    }
  }
}

}  // namespace stratopt::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace stratopt {
namespace {

HWY_EXPORT(ImprintRuns);

constexpr int kBits = 32;

int FieldWidth(int axis, int axes) {
  return kBits / axes + (axis < kBits % axes ? 1 : 0);
}

int FieldEnd(int axis, int axes) {
  return (axis + 1) * (kBits / axes) + std::min(axis + 1, kBits % axes);
}

}  // namespace

CellAddress::CellAddress(size_t dimension)
    : axes_(static_cast<int>(std::clamp<size_t>(dimension, 1, kBits))),
      dimension_(dimension),
      // Enough short points to fill whole vectors.
      run_(dimension >= kBits ? 1
           : dimension > 2    ? 8
                              : 32) {
  for (size_t point = 0; point < run_; ++point) {
    for (int axis = 0; axis < axes_; ++axis) {
      const int width = FieldWidth(axis, axes_);
      pattern_.points.push_back(static_cast<int32_t>(point));
      pattern_.lifts.push_back(52 - FieldEnd(axis, axes_));
      pattern_.masks.push_back(((uint64_t{1} << width) - 1) << (52 - width));
    }
  }
}

uint32_t CellAddress::SplitBit(int level) const {
  return uint32_t{1} << (FieldEnd(level % axes_, axes_) - 1 - level / axes_);
}

void CellAddress::Imprint(const uint32_t* addresses,
                          std::span<double> points) const {
  HWY_DYNAMIC_DISPATCH(ImprintRuns)(pattern_, run_, run_ * dimension_,
                                    addresses, points);
}

}  // namespace stratopt
#endif  // HWY_ONCE
