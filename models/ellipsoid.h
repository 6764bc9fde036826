// The region in which a search probes and steps. Its shape is learned so that
// the objective curves alike along all its radii, which is the inverse
// Hessian's.

#ifndef STRATOPT_MODELS_ELLIPSOID_H_
#define STRATOPT_MODELS_ELLIPSOID_H_

#include <cmath>
#include <utility>

#include "stratopt/models/box.h"

namespace stratopt::internal {

// The offsets A u with |u| <= 1. The columns of A are its radii. There may be
// fewer of them than variables.
class Ellipsoid {
 public:
  explicit Ellipsoid(Matrix radii) : radii_(std::move(radii)) {}
  static Ellipsoid AlongAxes(const Vector& lengths) {
    return Ellipsoid(lengths.asDiagonal());
  }

  const Matrix& radii() const { return radii_; }
  Eigen::Index dimension() const { return radii_.cols(); }
  // The radii's root-mean-square length.
  double radius() const {
    return radii_.norm() / std::sqrt(static_cast<double>(dimension()));
  }
  // How far it reaches along each variable.
  Vector Extents() const { return radii_.rowwise().norm(); }

  // The u of each column of `offsets`.
  Matrix ToUnits(const Matrix& offsets) const;
  // The matrix that does that.
  Matrix Inverse() const {
    return ToUnits(Matrix::Identity(radii_.rows(), radii_.rows()));
  }
  // The gradient in x of a function that has these slopes along the radii.
  Vector Gradient(const Vector& slopes) const;

  // A becomes A `change`.
  void Transform(const Matrix& change) { radii_ = radii_ * change; }
  void Stretch(const Eigen::ArrayXd& factors) {
    radii_ *= factors.matrix().asDiagonal();
  }
  void Stretch(double factor) { radii_ *= factor; }

  // Flattens it, if need be, until it reaches no further than `extents`.
  void Confine(const Vector& extents);

 private:
  Matrix radii_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_MODELS_ELLIPSOID_H_
