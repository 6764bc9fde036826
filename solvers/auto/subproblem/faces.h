// A region, as it looks from a frame.

#ifndef STRATOPT_SOLVERS_AUTO_SUBPROBLEM_FACES_H_
#define STRATOPT_SOLVERS_AUTO_SUBPROBLEM_FACES_H_

#include <vector>

#include "stratopt/models/halfspaces.h"
#include "stratopt/solvers/auto/common/frame.h"

namespace stratopt::internal {

// The region, with each integer fixed that the ellipsoid is too narrow to move.
Region WithinReach(Region region, const Frame& frame);

// The region without the constraints that no step in the frame can change,
// such as its equalities.
Region Inequalities(const Region& region, const Frame& frame);

// Its faces that are near enough to matter, in radii.
std::vector<Halfspace> Halfspaces(const Region& region, const Frame& frame);

// A point of the region near `x`, or else the centre. Where an integer is
// rounded, the real variables follow it along the ellipsoid.
Vector Nearest(const Region& region, const Frame& frame, Vector x);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_SUBPROBLEM_FACES_H_
