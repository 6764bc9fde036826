// Moves between the points of the integer lattice.

#ifndef STRATOPT_SOLVERS_AUTO_CONSTRAINED_LATTICE_H_
#define STRATOPT_SOLVERS_AUTO_CONSTRAINED_LATTICE_H_

#include <vector>

#include "stratopt/models/region.h"
#include "stratopt/solvers/auto/constrained/merit.h"

namespace stratopt::internal {

// For each integer variable and direction, the nearest point of the region that
// is at least one step along it.
std::vector<Vector> Neighbours(const Region& region, const Frame& frame);

// The points of the region that differ from `x` by one step in one or two
// integer variables, or with few of those by two steps in one: the `count` that
// the models rank best, best first.
std::vector<Vector> RankedMoves(const OutputModels& models,
                                const Region& region, const Merit& merit,
                                const Vector& x, size_t count);

// The best point that such moves reach, from `x` or from the centre, without
// going far out of the trust region.
Vector BestNearby(const OutputModels& models, const Region& region,
                  const Merit& merit, const Vector& x);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_CONSTRAINED_LATTICE_H_
