#include "stratopt/solvers/common/mesh_directions.h"

#include <algorithm>

namespace stratopt {

std::vector<Vector> MeshDirections(Eigen::Index dimension, double frame,
                                   double unit, Stream& stream) {
  const double mesh = std::min(frame, frame * frame / unit);
  Vector normal(dimension);
  for (double& entry : normal) entry = stream.Normal();
  normal.normalize();
  std::vector<Vector> directions;
  for (Eigen::Index i = 0; i < dimension; ++i) {
    const Vector column = Vector::Unit(dimension, i) - 2 * normal[i] * normal;
    directions.emplace_back(
        mesh * (column * (frame / mesh / column.lpNorm<Eigen::Infinity>()))
                   .array()
                   .round());
    directions.push_back(Vector(-directions.back()));
  }
  return directions;
}

}  // namespace stratopt
