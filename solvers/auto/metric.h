#ifndef STRATOPT_SOLVERS_AUTO_METRIC_H_
#define STRATOPT_SOLVERS_AUTO_METRIC_H_

#include "stratopt/models/box.h"
#include "stratopt/sampling/stream.h"

namespace stratopt {

// The ellipsoid on which probes lie. It is learned so that the objective bends
// by the same amount along every probe, which makes it the inverse Hessian's
// shape.
class Metric {
 public:
  Metric(Eigen::Index dimension, double radius)
      : root_(radius * Matrix::Identity(dimension, dimension)) {}

  // Turns to a random set of conjugate radii of the same ellipsoid.
  void Turn(Stream& stream);

  // As columns.
  const Matrix& probes() const { return root_; }

  // Multiplies each probe's length.
  void Stretch(const Eigen::ArrayXd& factors) {
    root_ *= factors.matrix().asDiagonal();
  }
  void Stretch(double factor) { root_ *= factor; }

  // Flattens the ellipsoid, if need be, until it reaches no further than
  // `reach` along `axis`.
  void Confine(Eigen::Index axis, double reach);

  // The probes' root-mean-square length.
  double radius() const {
    return root_.norm() / std::sqrt(static_cast<double>(root_.cols()));
  }

 private:
  Matrix root_;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_AUTO_METRIC_H_
