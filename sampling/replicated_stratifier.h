#ifndef STRATOPT_SAMPLING_REPLICATED_STRATIFIER_H_
#define STRATOPT_SAMPLING_REPLICATED_STRATIFIER_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "stratopt/sampling/estimate.h"
#include "stratopt/sampling/owen_scramble.h"
#include "stratopt/sampling/stratifier.h"

namespace stratopt {

// The base of LatinHypercube and Sobol, whose points are so dependent that one
// sample cannot show its own error. It interleaves independent scramblings of
// one design, and takes the variance from the spread of their means. Valid
// sizes are the number of replicates times a power of two.
//
// Only its public members are stable: derive your own from Stratifier.
class ReplicatedStratifier : public Stratifier {
 public:
  // More replicates give a better error estimate, and fewer a better mean.
  static constexpr size_t kDefaultReplicates = 8;

  int64_t SizeAtLeast(int64_t size) const override;
  void Fill(int64_t first, std::span<double> points) override;

 protected:
  // `replicates` is rounded up to a power of two. With only one, the variance
  // estimate is that of independent points, and so too large.
  ReplicatedStratifier(size_t dimension, uint64_t seed, size_t replicates);

  // A row holds one point of each replicate.
  size_t row_size() const { return replicates_ * dimension(); }

 private:
  // Writes the codes, as OwenScramble takes them, of `count` rows from `first`.
  // It may overrun by OwenScramble::kPadding.
  virtual void Codes(uint32_t first, uint32_t count, uint32_t* codes) = 0;

  Estimate SummarizeValid(std::span<const double> values) override;

  size_t replicates_;
  OwenScramble scramble_;
  std::vector<uint32_t> codes_;
};

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_REPLICATED_STRATIFIER_H_
