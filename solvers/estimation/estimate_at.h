#ifndef STRATOPT_SOLVERS_ESTIMATION_ESTIMATE_AT_H_
#define STRATOPT_SOLVERS_ESTIMATION_ESTIMATE_AT_H_

#include <cstdint>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "stratopt/sampling/sampler.h"
#include "stratopt/solvers/evaluation/evaluator.h"

namespace stratopt {

// A feasible sample at `x` of at most `calls` fresh scenarios. It gives up
// early if the first few all fail. If cancelled, it returns what it has.
absl::StatusOr<Sample> SampleAt(Evaluator& evaluator, const Vector& x,
                                Sampler sampler, int64_t calls);

// An error unless `low` <= `value` <= `high`.
absl::Status CheckCount(const char* name, int64_t value, int64_t low,
                        int64_t high);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ESTIMATION_ESTIMATE_AT_H_
