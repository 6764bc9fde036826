#ifndef STRATOPT_SAMPLING_SOBOL_H_
#define STRATOPT_SAMPLING_SOBOL_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "stratopt/sampling/replicated_stratifier.h"

namespace stratopt {

// Owen-scrambled Sobol' points, with the direction numbers of Joe and Kuo that
// Boost.Random carries. For a smooth integrand the variance is of order n^-3 up
// to logarithms, and for any other it falls faster than 1/n. The leading axes
// are the most even.
//
// Axes past the 3,667 that have direction numbers start the table again, with
// scramblings of their own; the mean and its variance estimate stay unbiased.
class Sobol final : public ReplicatedStratifier {
 public:
  Sobol(size_t dimension, uint64_t seed, size_t replicates = kDefaultReplicates)
      : ReplicatedStratifier(dimension, seed, replicates) {}

 private:
  void Codes(uint32_t first, uint32_t count, uint32_t* codes) override;

  // One row for each binary digit of a row number that has been needed.
  std::vector<uint32_t> directions_;
  // The next request usually starts one step from here.
  uint32_t last_row_ = 0;
  std::vector<uint32_t> last_codes_;
};

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_SOBOL_H_
