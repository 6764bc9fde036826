#include "stratopt/sampling/nested_grid.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

namespace stratopt {
namespace {

constexpr int kAddressBits = 32;
constexpr size_t kTile = 256;

// For each even point 2j, the j' such that odd point 2j' + 1 shares its cell.
// Each split either keeps a pair together or swaps it with its offspring.
template <typename SplitBit>
std::vector<uint32_t> Partners(std::span<const uint32_t> addresses,
                               SplitBit split_bit) {
  std::vector<uint32_t> partners(addresses.size() / 2, 0);
  int level = 0;
  for (uint32_t cells = 1; cells < partners.size(); cells *= 2) {
    const uint32_t bit = split_bit(level++);
    for (size_t j = 0; j < cells; ++j) {
      const size_t partner = partners[j];
      if ((addresses[2 * j] ^ addresses[2 * partner + 1]) & bit)
        partners[j] ^= cells;
      partners[j + cells] = partners[j] ^ cells;
    }
  }
  return partners;
}

}  // namespace

NestedGrid::NestedGrid(size_t dimension, uint64_t seed)
    : Stratifier(dimension), uniforms_(seed, 0), address_bits_(seed, 1) {
  const auto axes =
      static_cast<int>(std::clamp<size_t>(dimension, 1, kAddressBits));
  fields_.reserve(axes);
  for (int axis = 0, offset = 0; axis < axes; ++axis) {
    fields_.push_back(
        {offset, kAddressBits / axes + (axis < kAddressBits % axes ? 1 : 0)});
    offset += fields_.back().width;
  }
}

int64_t NestedGrid::SizeAtLeast(int64_t size) const {
  return static_cast<int64_t>(
      std::bit_ceil<uint64_t>(std::max<int64_t>(size, 2)));
}

uint32_t NestedGrid::SplitBit(int level) const {
  const auto axes = static_cast<int>(fields_.size());
  const Field field = fields_[level % axes];
  return uint32_t{1} << (field.offset + field.width - 1 - level / axes);
}

void NestedGrid::AddressPoints(size_t count) {
  std::array<uint64_t, kTile> fresh;
  while (addresses_.size() < count) {
    // Point i + old_size goes to the half of point i's cell that lacks it.
    const size_t start = addresses_.size();
    const size_t old_size = std::bit_floor(start);
    const size_t pairs = std::clamp<size_t>(old_size / 2, 1, kTile);
    const int levels = start == 0 ? 0 : std::countr_zero(old_size);
    uint32_t kept = 0;
    for (int level = 0; level < levels; ++level) kept |= SplitBit(level);
    const uint32_t flipped = start == 0 ? 0 : SplitBit(levels - 1);

    address_bits_.Fill(std::span(fresh).first(pairs));
    addresses_.resize(start + 2 * pairs);
    const uint32_t* parents = &addresses_[start - old_size];
    uint32_t* children = &addresses_[start];
    for (size_t j = 0; j < pairs; ++j) {
      children[2 * j] = ((parents[2 * j] ^ flipped) & kept) |
                        (static_cast<uint32_t>(fresh[j]) & ~kept);
      children[2 * j + 1] = ((parents[2 * j + 1] ^ flipped) & kept) |
                            (static_cast<uint32_t>(fresh[j] >> 32) & ~kept);
    }
  }
}

void NestedGrid::Fill(int64_t first, std::span<double> points) {
  const size_t stride = dimension();
  if (stride == 0) return;
  const size_t count = points.size() / stride;
  AddressPoints(first + count);
  uniforms_.Seek(first * stride);
  uniforms_.Fill(points);
  // Overwrite each coordinate's leading bits. Shifted into [1, 2), a uniform's
  // mantissa is its 52 random bits.
  constexpr double kShift = 1 - 0x1p-53;
  for (size_t axis = 0; axis < fields_.size(); ++axis) {
    const Field field = fields_[axis];
    const uint64_t mask = ((uint64_t{1} << field.width) - 1)
                          << (52 - field.width);
    const int lift = 52 - field.width - field.offset;
    for (size_t i = 0; i < count; ++i) {
      double& u = points[i * stride + axis];
      const uint64_t leading = uint64_t{addresses_[first + i]} << lift;
      u = std::bit_cast<double>((std::bit_cast<uint64_t>(u + kShift) & ~mask) |
                                (leading & mask)) -
          kShift;
    }
  }
}

Estimate NestedGrid::SummarizeValid(std::span<const double> values) {
  AddressPoints(values.size());
  const std::vector<uint32_t> partners =
      Partners(std::span(addresses_).first(values.size()),
               [this](int level) { return SplitBit(level); });
  // Cells weigh the same even if one of their values is missing.
  std::vector<double> cell_means(partners.size());
  int64_t full_cells = 0;
  double variances = 0;
  double squared_variances = 0;
  for (size_t j = 0; j < partners.size(); ++j) {
    const double even = values[2 * j];
    const double odd = values[2 * size_t{partners[j]} + 1];
    const double half_gap = (odd - even) / 2;
    if (std::isnan(half_gap)) {
      cell_means[j] = std::isnan(even) ? odd : even;
      continue;
    }
    cell_means[j] = even + half_gap;
    ++full_cells;
    variances += half_gap * half_gap;
    squared_variances += half_gap * half_gap * half_gap * half_gap;
  }
  RunningMoments cells;
  cells.Add(cell_means);
  const auto used = static_cast<double>(cells.count());
  const auto full = static_cast<double>(full_cells);
  // A cell with one value has twice the variance of a cell with two.
  const double variance = variances / full * (2 * used - full) / (used * used);
  // Satterthwaite's count: a few cells often hold most of the variance.
  const double freedom = variances * variances / squared_variances;
  return {cells.mean(), variance, std::isfinite(freedom) ? freedom : full,
          cells.count() + full_cells};
}

}  // namespace stratopt
