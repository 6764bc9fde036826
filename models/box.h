#ifndef STRATOPT_MODELS_BOX_H_
#define STRATOPT_MODELS_BOX_H_

#include <limits>

#include "Eigen/Core"

namespace stratopt {

using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;

// Bounds on each coordinate. They may be infinite.
struct Box {
  static Box Unbounded(Eigen::Index dimension) {
    const Vector far =
        Vector::Constant(dimension, std::numeric_limits<double>::infinity());
    return {-far, far};
  }

  Vector Widths() const { return upper - lower; }
  Vector Middle() const { return (lower + upper) / 2; }

  Vector Project(const Vector& x) const {
    return x.cwiseMax(lower).cwiseMin(upper);
  }

  bool Contains(const Vector& x) const {
    return (x.array() >= lower.array() && x.array() <= upper.array()).all();
  }

  // The steps that keep `center` inside.
  Box StepsFrom(const Vector& center) const {
    return {lower - center, upper - center};
  }

  // For a box of steps: `gradient` without the components that a bound blocks.
  Vector FreeGradient(const Vector& gradient) const {
    const auto slope = gradient.array();
    return ((slope > 0 && lower.array() >= 0) ||
            (slope < 0 && upper.array() <= 0))
        .select(0.0, gradient);
  }

  Vector lower;
  Vector upper;
};

}  // namespace stratopt

#endif  // STRATOPT_MODELS_BOX_H_
