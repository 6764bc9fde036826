#ifndef STRATOPT_MODELS_REGION_H_
#define STRATOPT_MODELS_REGION_H_

#include <functional>
#include <optional>

#include "stratopt/models/box.h"

namespace stratopt {

using Mask = Eigen::Array<bool, Eigen::Dynamic, 1>;

// The points of a box that meet some linear constraints, and have integers
// in some coordinates.
struct Region {
  // Asks for the shortest v that puts x = origin + map v in the region, and has
  // normals.col(j) . v <= limits[j].
  struct Query {
    Vector origin;
    Matrix map;
    Matrix normals;
    Vector limits;
  };
  struct Solution {
    Vector x;
    // The Lagrange multipliers of the query's own limits.
    Vector pressures;
    // Each face of the region that x presses on: its normal times its
    // multiplier.
    Matrix forces;
  };

  Eigen::Index dimension() const { return box.lower.size(); }
  bool is_box() const { return limits.size() == 0 && !integer.any(); }

  // It allows the linear constraints 1e-10, or their rounding if that is more.
  bool Contains(const Vector& x) const;

  // The same, with its integer coordinates fixed at those of `x`.
  Region WithIntegersFixed(const Vector& x) const;

  // The same points, but each constraint on integer coordinates alone has a
  // limit that they can reach (Chvátal's rounding). Its relaxation may then be
  // empty.
  Region WithLimitsRounded() const;

  // These are empty if there is no such point. The first ignores `integer`. The
  // second is a branch and bound that gives the best of its first `nodes`, or
  // of those before `halted` says to stop.
  std::optional<Solution> SolveRelaxed(const Query& query) const;
  std::optional<Vector> Solve(const Query& query, int nodes,
                              const std::function<bool()>& halted = {}) const;

  // A point that it contains, near `x` when each coordinate is measured in its
  // `scales`.
  std::optional<Vector> Nearest(const Vector& x, const Vector& scales,
                                int nodes = 0,
                                const std::function<bool()>& halted = {}) const;

  // Its bounds are integers where the coordinates are.
  Box box;
  Mask integer;
  // normals.col(j) . x <= limits[j], or == where equal[j].
  Matrix normals;
  Vector limits;
  Mask equal;
};

}  // namespace stratopt

#endif  // STRATOPT_MODELS_REGION_H_
