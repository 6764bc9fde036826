// Keeps a model's steps away from points where calls have failed.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_HIDDEN_CONSTRAINT_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_HIDDEN_CONSTRAINT_H_

#include <cstdint>
#include <deque>
#include <optional>
#include <utility>

#include "stratopt/models/halfspaces.h"
#include "stratopt/solvers/auto/local/point_set.h"

namespace stratopt::internal {

class HiddenConstraint {
 public:
  void Add(const Vector& infeasible) { points_.emplace_back(age_, infeasible); }
  // Ends an iteration. Old points are dropped, since a boundary may curve.
  void Age();

  // The plane between the model's latest points and the infeasible ones, in
  // radii from its centre. Empty if there are none.
  std::optional<Halfspace> Around(const PointSet& model) const;

 private:
  int64_t age_ = 0;
  std::deque<std::pair<int64_t, Vector>> points_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_HIDDEN_CONSTRAINT_H_
