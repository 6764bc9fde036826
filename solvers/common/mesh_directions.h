#ifndef STRATOPT_SOLVERS_COMMON_MESH_DIRECTIONS_H_
#define STRATOPT_SOLVERS_COMMON_MESH_DIRECTIONS_H_

#include <vector>

#include "stratopt/models/box.h"
#include "stratopt/sampling/stream.h"

namespace stratopt {

// The steps of a poll in mesh adaptive direct search: plus and minus the
// columns of a random reflection, scaled to reach the `frame` and rounded to a
// mesh of size min(frame, frame^2 / unit).
std::vector<Vector> MeshDirections(Eigen::Index dimension, double frame,
                                   double unit, Stream& stream);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_COMMON_MESH_DIRECTIONS_H_
