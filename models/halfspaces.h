#ifndef STRATOPT_MODELS_HALFSPACES_H_
#define STRATOPT_MODELS_HALFSPACES_H_

#include <vector>

#include "stratopt/models/box.h"
#include "stratopt/models/quadratic_model.h"

namespace stratopt {

// The steps s with normal . s <= limit. The normal has length 1.
struct Halfspace {
  Vector normal;
  double limit = 0;
};

// Minimises `model` over the steps that are no longer than `radius` and lie in
// all of `halfspaces`, each of which must contain zero.
//
// It is an active-set method that is exact on each face, so it finds the
// minimum of a convex model, and a local one otherwise.
Vector SolveInHalfspaces(const QuadraticModel& model, double radius,
                         const std::vector<Halfspace>& halfspaces);

// The plane midway between two sets of points, one in each column, with `good`
// inside it. The origin must be among `good`. If no plane separates them, it is
// the one midway between the origin and the nearest of `bad`.
Halfspace SeparatingHalfspace(const Matrix& good, const Matrix& bad);

}  // namespace stratopt

#endif  // STRATOPT_MODELS_HALFSPACES_H_
