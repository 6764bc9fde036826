// What a round of probes says about the objective, and how noisy that is.

#ifndef STRATOPT_SOLVERS_AUTO_NEWTON_READING_H_
#define STRATOPT_SOLVERS_AUTO_NEWTON_READING_H_

#include <span>

#include "Eigen/Core"
#include "stratopt/solvers/samples/sample.h"

namespace stratopt::internal {

// The variances of what one scenario gives.
struct NoiseLevels {
  // Moves each variance towards that in `reading`. A round has only one centre,
  // so the value gets a weight of its own.
  void Blend(const NoiseLevels& reading, double weight, double value_weight);

  double slope = 0;
  double second_difference = 0;
  double value = 0;
};

struct Reading {
  // From a centre followed by opposite pairs of probes, all of one size. Where
  // calls failed, a second difference reads as `target` and a slope as 0. If
  // `hidden_constraint`, a probe at which all failed instead reads as an
  // increase of at least twice `target`.
  static Reading FromPairs(std::span<const Sample> samples, double target,
                           bool hidden_constraint);

  // From the corners that SimplexCorners gives, which show only the slopes.
  static Reading FromSimplex(std::span<const Sample> samples,
                             const Eigen::ArrayXd& signs);

  bool Flat() const {
    return slopes.isZero(0) && second_differences.isZero(0) && noise.slope == 0;
  }

  // Half the difference between the two probes.
  Eigen::ArrayXd slopes;
  // Their sum less twice the centre.
  Eigen::ArrayXd second_differences;
  // Zero with one scenario.
  NoiseLevels noise;
  // The mean at or around the centre; NaN if no call worked.
  double value = 0;
  // The share of calls that fail at the centre, and its slopes.
  double failure_share = 0;
  Eigen::ArrayXd failure_slopes;
  bool met_boundary = false;
};

// The d + 1 corners of a regular simplex on the ellipsoid with these radii,
// mirrored along each radius whose sign is -1.
Matrix SimplexCorners(const Matrix& radii, const Eigen::ArrayXd& signs);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_NEWTON_READING_H_
