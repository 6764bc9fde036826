#ifndef STRATOPT_SOLVERS_AUTO_SETTINGS_CALIBRATION_H_
#define STRATOPT_SOLVERS_AUTO_SETTINGS_CALIBRATION_H_

#include <cstdint>

namespace stratopt::internal {

struct CalibrationSettings {
  // Steps.
  // In radii, a step that tests the trust region's size.
  double long_step = 0.8;
  // One that stays amid the calls.
  double short_step = 0.3;
  // The factors for the radius after a good step and, in noise, a bad one. A
  // model of each residual holds much further than one of their sum.
  double expansion_factor = 2.5;
  double contraction = 0.7;
  // One figure is clearly above another at this ratio.
  double clear_ratio = 4;
  // In noise, the centre is called after this many probes.
  int64_t most_probes_in_a_row = 3;
  // Without noise, the least and the most that a poor step leaves of the
  // radius.
  double least_contraction = 0.25;
  double most_contraction = 0.5;
  // After any other step, the radius over the step's length.
  double radius_per_step = 3;
  // What a sweep of probes that find nothing leaves of the radius.
  double sweep_shrinkage = 0.5;

  // The model.
  // In radii, an observation that has been left behind.
  double far = 4;
  // Residuals that change by this many times their size have exploded.
  double outlier = 5;
  // The residuals' errors are related, so they count as at most this many
  // outputs.
  double most_worth = 3;
  // How many times over the errors in the slopes count, beside those in the
  // residuals.
  double clear_slopes = 5;
  // The search chose its points by the same noise, which the fit cannot see.
  // The parameters' errors are about this many times those that it gives.
  double independent_allowance = 1.25;
  double shared_allowance = 1.1;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_SETTINGS_CALIBRATION_H_
