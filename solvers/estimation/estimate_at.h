#ifndef STRATOPT_SOLVERS_ESTIMATION_ESTIMATE_AT_H_
#define STRATOPT_SOLVERS_ESTIMATION_ESTIMATE_AT_H_

#include <cstdint>
#include <span>

#include "stratopt/solvers/evaluation/evaluator.h"

namespace stratopt {

// Brings samples up to `size` calls each, or as near as the sampler allows, and
// spends no more than `calls` on that. It gives up early if the first few all
// fail. If the run halts, the samples keep what they have.
void GrowInStages(Evaluator& evaluator, std::span<Sample> samples, int64_t size,
                  int64_t calls);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ESTIMATION_ESTIMATE_AT_H_
