#include "stratopt/sampling/nested_grid.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "stratopt/sampling/mix.h"

namespace stratopt {
namespace {

// For each even point 2j, the j' such that odd point 2j' + 1 shares its cell.
// Each split either keeps a pair together or swaps it with its offspring.
std::vector<uint32_t> Partners(std::span<const uint32_t> addresses,
                               const CellAddress& layout) {
  std::vector<uint32_t> partners(addresses.size() / 2, 0);
  int level = 0;
  for (uint32_t cells = 1; cells < partners.size(); cells *= 2) {
    const uint32_t bit = layout.SplitBit(level++);
    for (size_t j = 0; j < cells; ++j) {
      const size_t partner = partners[j];
      if ((addresses[2 * j] ^ addresses[2 * partner + 1]) & bit) {
        partners[j] ^= cells;
      }
      partners[j + cells] = partners[j] ^ cells;
    }
  }
  return partners;
}

}  // namespace

NestedGrid::NestedGrid(size_t dimension, uint64_t seed)
    : Stratifier(dimension),
      uniforms_(seed, 0),
      address_key_(Stream(seed, 1).Bits()),
      layout_(dimension) {}

int64_t NestedGrid::SizeAtLeast(int64_t size) const {
  return static_cast<int64_t>(
      std::bit_ceil<uint64_t>(std::max<int64_t>(size, 2)));
}

void NestedGrid::AddressPoints(size_t count) {
  while (addresses_.size() < count) {
    // Point i + old_size goes to the half of point i's cell that lacks it.
    const size_t old_size = addresses_.size();
    const int levels = old_size == 0 ? 0 : std::countr_zero(old_size);
    uint64_t kept = 0;
    for (int level = 0; level < levels; ++level) {
      kept |= layout_.SplitBit(level);
    }
    uint64_t flipped = old_size == 0 ? 0 : layout_.SplitBit(levels - 1);
    kept |= kept << 32;
    flipped |= flipped << 32;

    addresses_.resize(std::max<size_t>(2, 2 * old_size));
    uint32_t* const addresses = addresses_.data();
    const uint64_t key = address_key_;
    // Two points at a time, with SplitMix64 for the bits that are still free.
    for (size_t i = old_size, end = addresses_.size(); i < end; i += 2) {
      uint64_t pair = 0;
      std::memcpy(&pair, addresses + i - old_size, sizeof(pair));
      pair = ((pair ^ flipped) & kept) | (Mix(key + i / 2 * kMixStep) & ~kept);
      std::memcpy(addresses + i, &pair, sizeof(pair));
    }
  }
}

void NestedGrid::Fill(int64_t first, std::span<double> points) {
  if (dimension() == 0 || points.empty()) return;
  AddressPoints(first + points.size() / dimension());
  uniforms_.Seek(first * dimension());
  uniforms_.Fill(points);
  layout_.Imprint(&addresses_[first], points);
}

Estimate NestedGrid::SummarizeValid(std::span<const double> values) {
  AddressPoints(values.size());
  const std::vector<uint32_t> partners =
      Partners(std::span(addresses_).first(values.size()), layout_);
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
