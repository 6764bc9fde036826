#ifndef STRATOPT_SOLVERS_ASTRO_DF_POINTWISE_POLICY_H_
#define STRATOPT_SOLVERS_ASTRO_DF_POINTWISE_POLICY_H_

#include <memory>

#include "stratopt/solvers/astro_df/options.h"
#include "stratopt/solvers/astro_df/sampling_policy.h"

namespace stratopt {

// Equation (4) of Ha et al.: every point stops by its own standard error.
// Requires options.kappa.
std::unique_ptr<SamplingPolicy> MakePointwisePolicy(
    const AstroDfOptions& options, Evaluator& evaluator);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ASTRO_DF_POINTWISE_POLICY_H_
