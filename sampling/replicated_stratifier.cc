#include "stratopt/sampling/replicated_stratifier.h"

#include <algorithm>
#include <bit>

namespace stratopt {

ReplicatedStratifier::ReplicatedStratifier(size_t dimension, uint64_t seed,
                                           size_t replicates)
    : Stratifier(dimension),
      replicates_(std::bit_ceil(replicates)),
      scramble_(row_size(), seed) {}

int64_t ReplicatedStratifier::SizeAtLeast(int64_t size) const {
  return static_cast<int64_t>(
      std::max(replicates_, std::bit_ceil<size_t>(std::max<int64_t>(size, 2))));
}

void ReplicatedStratifier::Fill(int64_t first, std::span<double> points) {
  constexpr size_t kTile = 4096;
  if (dimension() == 0) return;
  auto row = static_cast<uint32_t>(first / replicates_);
  size_t skipped = first % replicates_ * dimension();
  while (!points.empty()) {
    const size_t rows =
        skipped > 0
            ? 1
            : std::max<size_t>(1, std::min(kTile, points.size()) / row_size());
    const size_t count = std::min(points.size(), rows * row_size() - skipped);
    codes_.resize(
        std::max(codes_.size(), rows * row_size() + OwenScramble::kPadding));
    Codes(row, static_cast<uint32_t>(rows), codes_.data());
    if (skipped == 0) {
      scramble_.Apply(codes_, points.first(count));
    } else {
      std::vector<double> whole_row(row_size());
      scramble_.Apply(codes_, whole_row);
      std::copy_n(&whole_row[skipped], count, points.begin());
    }
    points = points.subspan(count);
    row += static_cast<uint32_t>(rows);
    skipped = 0;
  }
}

Estimate ReplicatedStratifier::SummarizeValid(std::span<const double> values) {
  std::vector<double> replicate(values.size() / replicates_);
  RunningMoments means;
  int64_t count = 0;
  for (size_t first = 0; first < replicates_; ++first) {
    for (size_t i = 0; i < replicate.size(); ++i) {
      replicate[i] = values[first + i * replicates_];
    }
    RunningMoments moments;
    moments.Add(replicate);
    means.Add(moments.mean());
    count += moments.count();
  }
  Estimate estimate = means.estimate();
  estimate.count = count;
  return estimate;
}

}  // namespace stratopt
