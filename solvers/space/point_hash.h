#ifndef STRATOPT_SOLVERS_SPACE_POINT_HASH_H_
#define STRATOPT_SOLVERS_SPACE_POINT_HASH_H_

#include <bit>
#include <cstdint>

#include "stratopt/models/box.h"
#include "stratopt/sampling/mix.h"

namespace stratopt {

// It tells points apart but for one pair in 2^64.
inline uint64_t Hash(const Vector& x) {
  uint64_t sum = 0;
  // A sum is faster than a chain. Adding 0 turns -0 into 0.
  for (uint64_t salt = 0; const double value : x) {
    sum += Mix((salt += kMixStep) + std::bit_cast<uint64_t>(value + 0.0));
  }
  return Mix(sum);
}

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_SPACE_POINT_HASH_H_
