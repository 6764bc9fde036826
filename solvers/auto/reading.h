#ifndef STRATOPT_SOLVERS_AUTO_READING_H_
#define STRATOPT_SOLVERS_AUTO_READING_H_

#include <span>

#include "Eigen/Core"
#include "stratopt/solvers/core/sample.h"

namespace stratopt {

// The variance of one scenario's contribution to each part of a Reading.
struct NoiseLevels {
  double bend() const { return shared_bend + own_bend; }

  double slope = 0;
  // The bends' noise comes in two parts: what they share, through the centre's
  // value, and the rest.
  double shared_bend = 0;
  double own_bend = 0;
};

// What a centre and opposite pairs of probes around it say, pair by pair.
struct Reading {
  // `samples` holds the centre and then each pair, all of one size. The centre
  // must be feasible. An infeasible probe reads as a wall at least `level`
  // high.
  Reading(std::span<const Sample> samples, double level);

  // Half the difference between the two probes.
  Eigen::ArrayXd slopes;
  // Their sum less twice the centre.
  Eigen::ArrayXd bends;
  // From how the two halves of the scenarios disagree; zero with one scenario.
  NoiseLevels noise;
  // The variance of one call at the centre.
  double value_noise = 0;
  bool met_infeasible = false;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_AUTO_READING_H_
