#ifndef STRATOPT_SAMPLING_IID_SAMPLER_H_
#define STRATOPT_SAMPLING_IID_SAMPLER_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "stratopt/sampling/estimate.h"
#include "stratopt/sampling/stratifier.h"
#include "stratopt/sampling/stream.h"

namespace stratopt {

// Plain Monte Carlo: independent points, and variance of order 1/n. Every size
// from 2 is valid.
class IidSampler final : public Stratifier {
 public:
  IidSampler(size_t dimension, uint64_t seed)
      : Stratifier(dimension), stream_(seed) {}

  int64_t SizeAtLeast(int64_t size) const override {
    return std::max<int64_t>(size, 2);
  }
  void Fill(int64_t first, std::span<double> points) override;

 private:
  Estimate SummarizeValid(std::span<const double> values) override;

  Stream stream_;
};

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_IID_SAMPLER_H_
