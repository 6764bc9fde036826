#ifndef STRATOPT_SAMPLING_LATIN_HYPERCUBE_H_
#define STRATOPT_SAMPLING_LATIN_HYPERCUBE_H_

#include <cstddef>
#include <cstdint>

#include "stratopt/sampling/replicated_stratifier.h"

namespace stratopt {

// Latin hypercube sampling: in each replicate of m points, every axis has one
// point in each of m equal slices, and the axes are paired at random. Doubling
// the sample halves the slices and fills the empty halves.
//
// It removes the variance of the integrand's additive part, however many axes
// there are, and leaves that of the interactions.
class LatinHypercube final : public ReplicatedStratifier {
 public:
  LatinHypercube(size_t dimension, uint64_t seed,
                 size_t replicates = kDefaultReplicates);

 private:
  void Codes(uint32_t first, uint32_t count, uint32_t* codes) override;

  uint64_t pairing_key_;
};

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_LATIN_HYPERCUBE_H_
