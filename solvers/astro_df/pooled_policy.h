#ifndef STRATOPT_SOLVERS_ASTRO_DF_POOLED_POLICY_H_
#define STRATOPT_SOLVERS_ASTRO_DF_POOLED_POLICY_H_

#include <memory>

#include "stratopt/solvers/astro_df/options.h"
#include "stratopt/solvers/astro_df/sampling_policy.h"

namespace stratopt {

// One sample size for the whole design, set by the noise in the differences
// from the centre relative to the decrease that the model predicts. It needs no
// constant in the objective's units, pools the variance of many small samples,
// and lets common random numbers count for exactly as much as they help.
std::unique_ptr<SamplingPolicy> MakePooledPolicy(const AstroDfOptions& options,
                                                 Evaluator& evaluator);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ASTRO_DF_POOLED_POLICY_H_
