#ifndef STRATOPT_VERIFICATION_SUITE_OBJECTIVES_H_
#define STRATOPT_VERIFICATION_SUITE_OBJECTIVES_H_

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "rapidcheck.h"
#include "stratopt/models/box.h"
#include "stratopt/problems/problem.h"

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
// Each coordinate of the start is from `distance` to twice that, either way.
rc::Gen<ConvexBowl> RandomBowl(size_t dimension, double distance);

// x'Ax / 2 + height (cos(w1 . x + p1) + cos(w2 . x + p2)), and a start. A
// couples every pair of variables and has eigenvalues from 1 to 3; the w have
// length 2.
struct Landscape {
  // At the first height it is strongly convex, and at the second never convex.
  static constexpr double kConvex = 0.1;
  static constexpr double kRippled = 0.8;

  double Value(std::span<const double> x) const;
  Vector Gradient(std::span<const double> x) const;
  // Of the gradient.
  double Lipschitz() const { return 3 + 8 * height; }
  // The value at the bottom of the start's valley.
  double Least() const;

  Matrix coupling;
  Matrix waves;
  Vector phases;
  double height;
  std::vector<double> start;
};
// In from `fewest` to `most` variables.
rc::Gen<Landscape> RandomLandscape(int fewest, int most, double height);

using MeanFunction = std::function<double(std::span<const double>)>;

// Its value, which is not worked out again while the point stays the same.
MeanFunction Remembering(const Landscape& landscape);

// `mean` plus the sum of q uniform inputs, which no two calls share. With no
// inputs it has no noise. Only one thread may call it.
Problem WithAdditiveNoise(MeanFunction mean, std::vector<double> start,
                          size_t q, double deviation);
Problem WithAdditiveNoise(const Landscape& landscape, size_t q,
                          double deviation);

// The landscape plus u1 x1 + u2 x2, for uniform inputs that points can share.
// Their deviations are 0.6 and 1.3 times the one given.
Problem WithCommonNoise(const Landscape& landscape, double deviation);

}  // namespace stratopt

#endif  // STRATOPT_VERIFICATION_SUITE_OBJECTIVES_H_
