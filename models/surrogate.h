// A Gaussian process for the objective near a centre. It is a Taylor series
// whose coefficients are random, so the further a call is from the centre the
// less it says of the slope there. With no noise it interpolates; with noise it
// is a regression. docs/solvers/auto.md has its equations.

#ifndef STRATOPT_MODELS_SURROGATE_H_
#define STRATOPT_MODELS_SURROGATE_H_

#include <vector>

#include "stratopt/models/box.h"
#include "stratopt/models/quadratic_model.h"

namespace stratopt::internal {

// The independent parts of a value at u, and their covariances with those at v.
enum Term {
  kRound,      // |u|^2 |v|^2: curvature that is the same in all directions.
  kQuadratic,  // (u.v)^2
  kCubic,      // (u.v)^3
  kQuartic,    // (u.v)^4
  // How one scenario differs from the mean, so shared only within a block.
  kScenarioLevel,      // 1
  kScenarioSlope,      // u.v
  kScenarioQuadratic,  // (u.v)^2
  kScenarioCubic,      // (u.v)^3
  // These are drawn anew for each observation.
  kRough,          // |u|^2: kinks and jumps.
  kNoise,          // 1
  kRelativeNoise,  // The squared height above the centre.
  kTermCount
};

// One number for each term. A variance of zero turns its term off.
using PerTerm = Eigen::Array<double, kTermCount, 1>;

// Observations, one for each column of `points`.
struct Evidence {
  Matrix points;
  Eigen::ArrayXd values;
  // How many calls each value is the mean of.
  Eigen::ArrayXd calls;
  // For kRelativeNoise. They must not come from the values themselves, or any
  // high value would pass for noise.
  Eigen::ArrayXd heights;
  // Any further variance.
  Eigen::ArrayXd extra_variances;
  // Observations on the same scenarios form a block. They count from 0.
  Eigen::ArrayXi blocks;
  // Each block has a value of its own at the centre, unless this is set. They
  // then share one, and differ from it by kScenarioLevel.
  bool one_level = false;
  // The prior precision of each slope, which lets a few points be fitted.
  double slope_precision = 0;
  // Any further covariance, or empty.
  Matrix covariance;
  // The height at the centre, where noise grows from 0 and not from there.
  double center_height = 0;
};

// What an observation at some point is expected to show.
struct Forecast {
  double value = 0;
  double variance = 0;
  // The part of that variance which is noise.
  double noise = 0;
  // Its covariances with the slope at the centre, and with the true change from
  // the centre to the point.
  Vector with_slope;
  double with_change = 0;
  // The variance of that change.
  double change_variance = 0;
};

class Surrogate {
 public:
  // The Hessian's prior mean is `curvature` times the identity. The slope and
  // the blocks' values have flat priors.
  Surrogate(Evidence evidence, double curvature, const PerTerm& variances);

  // False if rounding defeated the fit, when nothing else may be used.
  bool ok() const { return ok_; }
  Eigen::Index dimension() const { return evidence_.points.rows(); }

  // The posterior mean's value at the centre, for one block.
  double CenterValue(int block) const { return coefficients_[block]; }
  // Its change from the centre to `u`, and its slope and Hessian at `u`.
  double Change(const Vector& u) const;
  Vector Slope(const Vector& u) const;
  QuadraticModel ExpandAt(const Vector& u) const {
    return {Slope(u), Hessian(u, weights_)};
  }

  Matrix SlopeCovariance() const;
  // For the mean of `calls` calls, when there is one level.
  Forecast Predict(const Vector& u, double calls) const;
  // Without this observation, SlopeCovariance would grow by the outer product
  // of the result.
  Vector Influence(Eigen::Index observation) const;

  // Each observation's departure from the smooth part of the fit.
  Eigen::ArrayXd Misfits() const { return weights_.array() * own_variances_; }

  // How many observations' worth each term is expected to explain, and how many
  // it does. They are equal where the restricted likelihood is greatest.
  struct Shares {
    PerTerm expected;
    PerTerm seen;
  };
  Shares Explain() const { return Explain(weights_); }

  // One factorisation serves any number of outputs at the same points. These
  // need one level and no prior curvature.

  // A column of weights on the observations for the posterior mean at `u`, and
  // then one for each of its slopes there.
  Matrix Smoother(const Vector& u) const;
  // What is left of each column of `values` once the level and the slope are
  // fitted, times the observations' precision.
  Matrix Weights(const Matrix& values) const;
  // For outputs with those weights, on average.
  Shares Explain(const Matrix& weights) const;
  // The Hessian at `u` of an output with those.
  Matrix Hessian(const Vector& u, const Vector& weights) const;
  // The variance of each observation that it shares with no other.
  const Eigen::ArrayXd& own_variances() const { return own_variances_; }

 private:
  auto slope_root() const { return root_.rightCols(dimension()); }
  void FillCovariance();
  void Solve();
  Vector SmoothCovariances(const Vector& u) const;
  Matrix ResidualPrecision() const;

  Evidence evidence_;
  double curvature_;
  PerTerm variances_;
  Matrix dots_;  // Lower triangle.
  Eigen::ArrayXd squares_;
  Eigen::ArrayXd own_variances_;
  // With covariance L L', and X for the blocks' indicators and the points:
  Matrix factor_;  // L.
  Matrix root_;    // R, where R' R is the covariance of X's coefficients.
  Matrix basis_;   // L^-1 X R', whose columns are orthonormal.
  Vector coefficients_;
  Vector weights_;
  bool ok_ = false;
};

// How many observations to fit: twice a quadratic's coefficients, and `spare`
// more to serve the higher terms and average noise, as far as time allows.
Eigen::Index WindowSize(Eigen::Index dimension, double spare);

}  // namespace stratopt::internal

#endif  // STRATOPT_MODELS_SURROGATE_H_
