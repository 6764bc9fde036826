// The models of a local search.

#ifndef STRATOPT_SOLVERS_AUTO_SETTINGS_MODEL_H_
#define STRATOPT_SOLVERS_AUTO_SETTINGS_MODEL_H_

#include <cstdint>

namespace stratopt::internal {

struct ModelSettings {
  // Learning.

  // The most fits in a row while a variance is far too small.
  int64_t most_passes = 3;
  // A constraint's model learns at one fit in this many.
  int64_t learning_period = 3;
  // The prior precision of the slope, and the same among rough scenarios.
  double slope_precision = 1e-4;
  double shared_slope_precision = 0.25;

  // Outliers.

  // A value this many times higher than foreseen is an outlier; or the next, if
  // its rare large values are part of a response's mean.
  double outlier = 5;
  double outlier_among_tails = 30;
  // In units, what a value may exceed that by.
  double outlier_floor = 0.5;
  // A violation is steep from this many times the most room that a call had to
  // spare.
  double steep_violation = 4;
  // In standard errors, a surprise that refuses a step.
  double explosion_errors = 4;

  // Reach.

  // In radii, how far off a point still shows the centre's noise.
  double noise_reach = 1.5;
  // How much a further point is discounted, as a variance over the model's
  // curvature.
  double far_variance = 0.08;
  // In radii, a move after which the models begin anew.
  double furthest = 6;
  // The first variance of roughness, where probes span much of a box.
  double box_roughness = 0.03;

  // Composite goals and failures.

  // The part of the failure share that the search aims for. A few failures
  // place a limit less well than their model believes.
  double failure_aim = 0.8;
  // The least spread, as a share of the typical one.
  double least_spread = 0.1;
  // In radii, the step over which a tail's curvature is measured.
  double tail_step = 0.7;

  // Log-odds, in radii.

  // The prior variances of the slopes and of the cubic terms.
  double odds_slope = 6.7;
  double odds_cubic = 0.08;
  // How far a point's weight leans from the model's chance to its own share,
  // and the same in a first fit.
  double odds_damping = 0.11;
  double first_odds_damping = 0.6;
  // How fast two points on the same scenarios part, per unit of log-odds.
  double odds_parting = 0.7;
  // The share of the noise that shared scenarios have in common, at most.
  double odds_shared = 0.95;
  // Without noise, the chance at which an indicator is taken to change.
  double exact_odds = 0.4;
  // A rare loss at its limit counts as this share of an event.
  double event_share = 0.033;
  // Rounds of reweighting in one fit.
  int64_t odds_passes = 3;

  // Calibration.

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

#endif  // STRATOPT_SOLVERS_AUTO_SETTINGS_MODEL_H_
