#include "stratopt/sampling/sampler.h"

#include "stratopt/sampling/iid_sampler.h"
#include "stratopt/sampling/latin_hypercube.h"
#include "stratopt/sampling/nested_grid.h"
#include "stratopt/sampling/sobol.h"

namespace stratopt {

std::unique_ptr<Stratifier> MakeStratifier(Sampler sampler, size_t dimension,
                                           uint64_t seed, size_t replicates) {
  // With nothing to stratify, restricting the sample size would gain nothing.
  switch (dimension == 0 ? Sampler::kIid : sampler) {
    case Sampler::kStratified:
      return std::make_unique<NestedGrid>(dimension, seed);
    case Sampler::kLatinHypercube:
      return std::make_unique<LatinHypercube>(dimension, seed, replicates);
    case Sampler::kSobol:
      return std::make_unique<Sobol>(dimension, seed, replicates);
    case Sampler::kIid:
      break;
  }
  return std::make_unique<IidSampler>(dimension, seed);
}

}  // namespace stratopt
