#ifndef STRATOPT_SAMPLING_NESTED_GRID_H_
#define STRATOPT_SAMPLING_NESTED_GRID_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "stratopt/sampling/cell_address.h"
#include "stratopt/sampling/estimate.h"
#include "stratopt/sampling/stratifier.h"
#include "stratopt/sampling/stream.h"

namespace stratopt {

// Stratified sampling with two points in each of n/2 equal cells. Doubling n
// halves every cell along the next axis in turn, starting with the first, and
// tops each half up to two points. Valid sizes are the powers of two from 2.
//
// The variance is of order n^(-1-2/q) for a Lipschitz integrand, n^(-1-1/q)
// with a jump, and never above that of independent points. With many axes only
// the leading ones are ever split, so put the inputs that matter most first.
//
// The object keeps four bytes per point.
class NestedGrid final : public Stratifier {
 public:
  NestedGrid(size_t dimension, uint64_t seed);

  int64_t SizeAtLeast(int64_t size) const override;
  void Fill(int64_t first, std::span<double> points) override;

 private:
  Estimate SummarizeValid(std::span<const double> values) override;
  void AddressPoints(size_t count);

  Stream uniforms_;
  uint64_t address_key_;
  CellAddress layout_;
  // Each point's cell in the finest grid that will ever be needed. The even
  // points and the odd points each put one point in every cell, independently.
  std::vector<uint32_t> addresses_;
};

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_NESTED_GRID_H_
