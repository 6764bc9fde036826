#ifndef STRATOPT_SOLVERS_GOAL_DESIGN_POINT_H_
#define STRATOPT_SOLVERS_GOAL_DESIGN_POINT_H_

#include <cmath>
#include <deque>
#include <vector>

#include "stratopt/models/box.h"

namespace stratopt::internal {

// A point that has been called. Its responses are the objective, and then how
// far each constraint on outputs is exceeded, so all are to be kept low.
struct DesignPoint {
  bool worked() const { return !std::isnan(means[0]); }
  // Whether it also has a value for every response, as a ratio may not.
  bool defined() const { return means.allFinite(); }
  double failure_share() const {
    return worked() ? failures / (failures + calls) : 1;
  }

  Vector x;
  // For each response. The means are NaN if most calls failed, and infinite
  // where they are undefined. The variances, of one call, are NaN if there was
  // only one.
  Eigen::ArrayXd means;
  Eigen::ArrayXd variances;
  double calls = 1;
  // The same for points on the same scenarios.
  int block = 0;
  // For each response, its scale for Constraint::MetBy when the point was
  // called. Empty if that is unknown.
  Eigen::ArrayXd scales;
  // Where some response is composite: the terms of each call that worked, in
  // turn.
  std::vector<double> terms;
  // Beside `calls`.
  double failures = 0;
};

using Design = std::deque<DesignPoint>;

// A point with no calls yet.
DesignPoint EmptyPoint(const Vector& x, Eigen::Index responses);

// Welford's update, for a call that worked. Any terms after the responses are
// kept.
void AddCall(const Eigen::Ref<const Eigen::ArrayXd>& call, DesignPoint& point);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_GOAL_DESIGN_POINT_H_
