#ifndef STRATOPT_SOLVERS_SPACE_POINT_HASH_H_
#define STRATOPT_SOLVERS_SPACE_POINT_HASH_H_

#include <bit>
#include <cstdint>

#include "stratopt/models/box.h"
#include "stratopt/sampling/mix.h"

namespace stratopt {

// It tells points apart but for one pair in 2^64.
inline uint64_t Hash(const Vector& x) {
  uint64_t hash = 0;
  for (const double value : x) {
    // Adding 0 turns -0 into 0.
    hash = Mix(hash + 1 + std::bit_cast<uint64_t>(value + 0.0));
  }
  return hash;
}

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_SPACE_POINT_HASH_H_
