#include "stratopt/sampling/estimate.h"

#include <algorithm>

namespace stratopt {

void RunningMoments::Add(std::span<const double> values) {
  // Two passes need no division per value. Summing offsets from the first value
  // makes the mean of equal values exact, and so their variance zero.
  RunningMoments batch;
  double origin = 0;
  double offsets = 0;
  for (const double value : values) {
    if (std::isnan(value)) continue;
    if (batch.count_++ == 0) origin = value;
    offsets += value - origin;
  }
  if (batch.count_ == 0) return;
  batch.mean_ = origin + offsets / static_cast<double>(batch.count_);
  for (const double value : values) {
    const double deviation = value - batch.mean_;
    if (!std::isnan(value)) batch.squares_ += deviation * deviation;
  }
  Merge(batch);
}

void RunningMoments::Merge(const RunningMoments& other) {
  if (count_ == 0) {
    *this = other;
  } else if (other.count_ > 0) {
    const double gap = other.mean_ - mean_;
    const double share = static_cast<double>(other.count_) /
                         static_cast<double>(count_ + other.count_);
    mean_ += gap * share;
    squares_ +=
        other.squares_ + gap * gap * share * static_cast<double>(count_);
    count_ += other.count_;
  }
}

double RunningMoments::mean() const {
  return count_ > 0 ? mean_ : Estimate().mean;
}

double RunningMoments::variance() const {
  return count_ > 1 ? squares_ / static_cast<double>(count_ - 1)
                    : Estimate().variance;
}

Estimate RunningMoments::estimate() const {
  const auto count = static_cast<double>(count_);
  return {mean(), variance() / count, std::max(0.0, count - 1), count_};
}

}  // namespace stratopt
