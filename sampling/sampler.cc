#include "stratopt/sampling/sampler.h"

#include "stratopt/sampling/iid_sampler.h"
#include "stratopt/sampling/nested_grid.h"

namespace stratopt {

std::unique_ptr<Stratifier> MakeStratifier(Sampler sampler, size_t dimension,
                                           uint64_t seed) {
  // With nothing to stratify, restricting the sample size would gain nothing.
  switch (dimension == 0 ? Sampler::kIid : sampler) {
    case Sampler::kStratified:
      return std::make_unique<NestedGrid>(dimension, seed);
    case Sampler::kIid:
      break;
  }
  return std::make_unique<IidSampler>(dimension, seed);
}

}  // namespace stratopt
