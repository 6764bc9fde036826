#ifndef STRATOPT_SOLVERS_SAMPLES_PURPOSE_H_
#define STRATOPT_SOLVERS_SAMPLES_PURPOSE_H_

#include <cstdint>

#include "stratopt/sampling/stream.h"

namespace stratopt {

// The uses of one seed, which must not share random numbers.
enum class Purpose : uint64_t { kSearch, kSolverChoices, kEvaluate };

inline uint64_t KeyFor(Purpose purpose, uint64_t seed) {
  return Stream(seed, static_cast<uint64_t>(purpose)).Bits();
}

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_SAMPLES_PURPOSE_H_
