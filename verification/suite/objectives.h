#ifndef STRATOPT_VERIFICATION_SUITE_OBJECTIVES_H_
#define STRATOPT_VERIFICATION_SUITE_OBJECTIVES_H_

#include <cstddef>
#include <span>
#include <vector>

#include "rapidcheck.h"
#include "stratopt/models/box.h"

namespace stratopt {

rc::Gen<Vector> RandomVector(Eigen::Index size, double low, double high);

// The sum over a few random directions a of exp(a . x): smooth, and with every
// derivative non-zero.
struct ExponentialSum {
  double Value(const Vector& x) const {
    return (rates * x).array().exp().sum();
  }
  Vector Gradient(const Vector& x) const {
    return rates.transpose() * (rates * x).array().exp().matrix();
  }
  // Of the gradient, within `radius` of the origin.
  double Lipschitz(double radius) const {
    const Eigen::ArrayXd lengths = rates.rowwise().norm();
    return (lengths.square() * (radius * lengths).exp()).sum();
  }

  Matrix rates;
};
rc::Gen<ExponentialSum> RandomExponentialSum(Eigen::Index dimension);

// The sum of h_i x_i^2 / 2 + cos(x_i) / 4, least at the origin, with curvature
// between kLeastCurvature and kMostCurvature; and a start.
struct ConvexBowl {
  static constexpr double kLeastCurvature = 1;
  static constexpr double kMostCurvature = 2;

  double Value(std::span<const double> x) const;
  double Slope(std::span<const double> x) const;

  std::vector<double> curvatures;
  std::vector<double> start;
};
// Each coordinate of the start is from `distance` to twice that.
rc::Gen<ConvexBowl> RandomBowl(size_t dimension, double distance);

}  // namespace stratopt

#endif  // STRATOPT_VERIFICATION_SUITE_OBJECTIVES_H_
