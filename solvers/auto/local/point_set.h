// What a model that follows a search rests on: the calls that it remembers, its
// centre and its ellipsoid.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_POINT_SET_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_POINT_SET_H_

#include <deque>
#include <utility>
#include <vector>

#include "stratopt/models/ellipsoid.h"
#include "stratopt/models/halfspaces.h"
#include "stratopt/models/surrogate.h"

namespace stratopt::internal {

struct Observation {
  Vector x;
  double value = 0;
  double calls = 1;
  // The same for observations on the same scenarios.
  int block = 0;
  // In a calibration, the means of the weighted residuals.
  Vector residuals;
};

// A fit, and the step that it suggests. Lengths are in radii of the ellipsoid,
// and values in the model's unit.
struct Plan {
  Surrogate surrogate;
  Vector step;
  // The decrease that the step promises.
  double predicted_reduction = 0;
  // The decrease that is expected to be missed because the slope is uncertain.
  double regret = 0;
  // An error e in the slope costs |weights' e|^2 / 2.
  Matrix weights;
  // The Hessian's eigenvectors, and their curvatures' sizes plus a floor below
  // which a curvature could not matter.
  Matrix directions;
  Eigen::ArrayXd stiffness;
};

class PointSet {
 public:
  PointSet(Vector center, Ellipsoid ellipsoid)
      : center_(std::move(center)), ellipsoid_(std::move(ellipsoid)) {}

  const Vector& center() const { return center_; }
  const Ellipsoid& ellipsoid() const { return ellipsoid_; }
  const std::deque<Observation>& observations() const { return observations_; }

  Vector PointAt(const Vector& u) const {
    return center_ + ellipsoid_.radii() * u;
  }
  Vector UnitsOf(const Vector& x) const {
    return ellipsoid_.ToUnits(x - center_);
  }
  // The faces of `box` that are near enough to matter.
  std::vector<Halfspace> Halfspaces(const Box& box) const;
  // The median of the observations' calls.
  double usual_calls() const;

 protected:
  // Their points and calls, with no values yet.
  Evidence BlankEvidence() const;
  // The ellipsoid, moved by `rate` towards the shape that `plan` shows,
  // multiplied by `radius_factor` and kept within `extents`.
  Ellipsoid Reshaped(const Plan& plan, double rate, double radius_factor,
                     const Vector& extents) const;

  Vector center_;
  Ellipsoid ellipsoid_;
  std::deque<Observation> observations_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_POINT_SET_H_
