// Keeps a search's steps away from points where calls have failed.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_HIDDEN_CONSTRAINT_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_HIDDEN_CONSTRAINT_H_

#include <cstdint>
#include <deque>
#include <utility>

#include "stratopt/solvers/auto/modelling/point_set.h"

namespace stratopt::internal {

class HiddenConstraint {
 public:
  void Add(const Vector& infeasible) { points_.emplace_back(age_, infeasible); }
  // Ends an iteration. Old points are dropped, since a boundary may curve.
  void Age();

  // Cuts `region` by a plane between the latest points and the infeasible ones.
  // Returns how many radii off that is, which is infinite if there are none.
  double Cut(const PointSet& points, Region& region) const;

 private:
  int64_t age_ = 0;
  std::deque<std::pair<int64_t, Vector>> points_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_HIDDEN_CONSTRAINT_H_
