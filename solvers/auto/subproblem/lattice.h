// Moves between the points of the integer lattice.

#ifndef STRATOPT_SOLVERS_AUTO_SUBPROBLEM_LATTICE_H_
#define STRATOPT_SOLVERS_AUTO_SUBPROBLEM_LATTICE_H_

#include <cstddef>
#include <vector>

#include "stratopt/solvers/auto/common/frame.h"
#include "stratopt/solvers/auto/subproblem/merit.h"

namespace stratopt::internal {

// In radii, the longest move that a step may make. It allows a knight's move
// when the radii are one step.
inline constexpr double kFurthestMove = 2.3;

// Whether all that may move are integers, with radii of about a step.
bool OnLattice(const Region& region, const Frame& frame);

// For each integer variable and direction, the point of the region that is at
// least one step along it, and nearest in radii.
std::vector<Vector> Neighbours(const Region& region, const Frame& frame);

// The points of the region that differ from `x` by one step in one or two
// integer variables, or with few of those by up to `longest` steps in one: the
// `count` that the models rank best, best first.
std::vector<Vector> RankedMoves(const Responses& responses, const Frame& frame,
                                const Region& region, const Merit& merit,
                                const Vector& x, size_t count, int longest = 2);

// The best point that such moves reach, from `x` or from the centre, without
// going far out of the trust region. Each has its own margins.
Vector BestNearby(const Responses& responses, const Frame& frame,
                  const Region& region, const Merit& merit,
                  const Caution& caution, const Vector& x);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_SUBPROBLEM_LATTICE_H_
