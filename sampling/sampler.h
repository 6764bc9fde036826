#ifndef STRATOPT_SAMPLING_SAMPLER_H_
#define STRATOPT_SAMPLING_SAMPLER_H_

#include <cstddef>
#include <cstdint>
#include <memory>

#include "stratopt/sampling/replicated_stratifier.h"
#include "stratopt/sampling/stratifier.h"

namespace stratopt {

// The ways to choose the uniforms behind a problem's inputs.
enum class Sampler { kIid, kStratified, kLatinHypercube, kSobol };

// Only the last two samplers use `replicates`.
std::unique_ptr<Stratifier> MakeStratifier(
    Sampler sampler, size_t dimension, uint64_t seed,
    size_t replicates = ReplicatedStratifier::kDefaultReplicates);

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_SAMPLER_H_
