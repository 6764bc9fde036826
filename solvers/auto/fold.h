#ifndef STRATOPT_SOLVERS_AUTO_FOLD_H_
#define STRATOPT_SOLVERS_AUTO_FOLD_H_

#include "stratopt/models/box.h"

namespace stratopt {

// Removes the bounds, by a smooth map from all of space on to the box. It is
// the identity except in a narrow zone at each bound, where it turns back as a
// parabola. An optimum on a bound so becomes an ordinary smooth minimum.
class Fold {
 public:
  // `length` is the typical size of a variable.
  Fold(const Box& box, double length);

  Vector IntoBox(Vector point) const;

  // A point that maps to `x` or, if that is on a bound, just inside it: at the
  // turn itself every slope would be zero.
  Vector OutOfBox(Vector x) const;

  // How far a probe may reach along `axis` from `coordinate`. Probes that reach
  // far round the turn cancel each other, and simulations often blow up there.
  double Reach(Eigen::Index axis, double coordinate) const;

 private:
  double IntoBox(Eigen::Index axis, double coordinate) const;

  Box box_;
  Vector zones_;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_AUTO_FOLD_H_
