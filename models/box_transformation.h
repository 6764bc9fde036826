#ifndef STRATOPT_MODELS_BOX_TRANSFORMATION_H_
#define STRATOPT_MODELS_BOX_TRANSFORMATION_H_

#include "stratopt/models/box.h"

namespace stratopt::internal {

// Removes the bounds, by a smooth map from all of space on to the box. It is
// the identity except in a narrow zone at each bound, where it turns back as a
// parabola. An optimum on a bound so becomes an ordinary smooth minimum.
class BoxTransformation {
 public:
  // `zones` has each variable's zone width, at most half of its range.
  BoxTransformation(const Box& box, const Vector& zones)
      : box_(box), zones_(zones) {}

  Vector IntoBox(Vector point) const;

  // A point that maps to `x` or, if that is on a bound, just inside it: at the
  // turn itself every slope would be zero.
  Vector OutOfBox(Vector x) const;

  // How far a probe from `x`, in the box, may reach along each variable: the
  // zone, and `room_share` of the room to a bound. Probes that reach far round
  // the turn cancel each other, and simulations often blow up there.
  Vector Reach(const Vector& x, double room_share) const {
    return room_share * (x - box_.lower).cwiseMin(box_.upper - x) + zones_;
  }

 private:
  double IntoBox(Eigen::Index axis, double coordinate) const;

  Box box_;
  Vector zones_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_MODELS_BOX_TRANSFORMATION_H_
