// What the calls of a warm start show, before any model is fitted to them.

#ifndef STRATOPT_SOLVERS_AUTO_COMMON_EARLIER_H_
#define STRATOPT_SOLVERS_AUTO_COMMON_EARLIER_H_

#include <cstddef>
#include <optional>

#include "stratopt/solvers/run/search.h"

namespace stratopt::internal {

// The result of a run that has finished, known by the fresh calls at its end.
// It rests on more than the calls near it can show.
std::optional<Vector> FinalPoint(const Search& search);

// The point of least violation and then least objective. If `noisy`, each is
// judged together with its neighbours, since the least single value is mostly
// noise.
const DesignPoint& BestPoint(const Design& design, const Goal& goal,
                             const Vector& sizes, bool noisy);

// FinalPoint if there is one and `noisy`, and otherwise BestPoint.
Vector BestEarlierPoint(const Search& search, bool noisy);

// The points round a point, and an ellipsoid that is about as wide as they are
// spread.
struct Neighbourhood {
  Design design;
  Matrix radii;
  // Those near the point, even if their points were not taken.
  double calls = 0;
};

// It takes up to `count` points: the latest if `latest`, and otherwise the
// nearest.
Neighbourhood NeighbourhoodOf(const Design& design, const Vector& center,
                              const Vector& sizes, size_t count, bool latest);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_COMMON_EARLIER_H_
