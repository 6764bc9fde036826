#ifndef STRATOPT_SOLVERS_AUTO_SETTINGS_LOCAL_H_
#define STRATOPT_SOLVERS_AUTO_SETTINGS_LOCAL_H_

#include <cstdint>

namespace stratopt::internal {

// The trust-region search.
struct LocalSettings {
  // The first design.
  // A variable whose effect is under this share of the others' is hardly
  // probed.
  double faint_share = 1e-3;
  // A change counts once it is this many times the range of the centre's
  // values.
  double noise_margin = 3;
  int64_t most_attempts = 5;
  // Probes lengthen if the minimum along them is this many lengths away.
  double probes_away = 30;
  // A probe this many times shorter tests whether two have left the basin.
  double overshoot_ratio = 8;
  // The first ellipsoid's shortest radius over its probe, and the most that
  // noise widens it.
  double least_axis_share = 0.1;
  double most_widening = 4.0;
  // Probes are drowned if they vary under this many times as much as repeats.
  double drowning_ratio = 25;

  // Steps.

  // A step's predicted reduction must be this share of its regret. Where the
  // centre follows the models, a step is clear at the next.
  double least_reduction = 0.55;
  double clear_step = 2;
  // In noise, a failed step that promised this many times its regret shortens
  // the radius.
  double clear_failure = 3;
  // The factor for the radius after a good step, and its inverse after a bad.
  double expansion_factor = 1.33;
  // The same for a calibration, without noise and with it.
  double misfit_expansion_factor = 2.5;
  double noisy_misfit_expansion_factor = 1.5;
  // Against constraints, a step under this many radii multiplies them by the
  // next.
  double tiny_step = 0.1;
  double vertex_contraction = 0.5;
  // A step that ends within this share of its length of a call is not made.
  double same_step = 0.2;
  // Where noise hides a step, the centre goes this share of the way.
  double drift = 0.5;
  // How far the ellipsoid moves to the Hessian's shape in d calls.
  double reshape_rate = 0.22;
  // A multiplier above this says that the step cannot meet the constraints.
  double largest_multiplier = 30;
  // A poll of the lattice gets one call in about this many.
  int64_t calls_per_poll = 3;
  // The radius after a poll's move, over its length.
  double radius_after_poll = 1.5;
  // One of a calibration's probes in this many is at the centre.
  int64_t center_period = 3;
  // On a rough function, d bad steps shrink the radius as this many would
  // otherwise.
  double kink_shrinkage = 0.3;
  // Calls per point rise while the oldest point is worth this share of the
  // mean.
  double forgotten_share = 0.17;
  // Stochastic Newton takes over from the model at this many calls per point.
  double most_calls_per_point = 12;
  // Past this many variables it takes over sooner.
  double many_variables = 15;
  // In radii, a step that tests the radius, and one that may lengthen it.
  double long_step = 0.5;
  double full_step = 0.9;
  // A model is rough if smooth terms leave this share of the evidence
  // unexplained.
  double rough_share = 0.5;
  // In standard errors, a surprise that shortens the radius.
  double failure_errors = 2;
  // In radii, the shortest probes that fill a batch.
  double least_fill = 0.3;
  // How fast the calls per point change.
  double replication_rate = 2;
  // A change of this many units is repeated, in case it was noise.
  double surprise_units = 50;
  // So is a misfit of this share of the descent.
  double noticeable_share = 1e-3;

  // Until noise is ruled out, one point in this many is called twice.
  int64_t repeat_period = 3;
  // The scenarios that must meet an idle constraint before a search ends.
  int64_t scenarios_for_limits = 16;
  // How strongly probes are widened where noise explains the misfit.
  double width_bonus = 2.2;
  // In standard errors, how far a neighbour's confidence bound is below its
  // mean.
  double bound_errors = 1.5;
  // In radii, the most that a margin may move a step.
  double margin_reach = 0.15;
  // In radii, how far off the models are trusted to judge an answer.
  double modelled_reach = 3;
  // A step finds its margin only to within this share.
  double margin_share = 0.97;

  // Memory.

  // A model remembers twice a quadratic's coefficients and this many more
  // points.
  double spare_points = 16;
  double noisy_spare_points = 58;
  // On shared scenarios it remembers this many designs, but no more points than
  // are quick to fit.
  int64_t remembered_designs = 18;
  int64_t largest_window = 200;
  // One point in this many should meet a rare event, if the budget has this
  // many times d + 1 points.
  double points_per_event = 3;
  double least_designs = 50;
  // In radii, an exact value that is too far off to model, and the residuals
  // that are forgotten first.
  double furthest_point = 30;
  double furthest_residuals = 4;
  // On shared scenarios, a forgotten point counts as this many.
  double shared_influence = 30;

  // Fitting the probes to the noise.

  // A probe's squared second difference should be these multiples of a call's
  // own noise, and of the scenarios' variances in slope and in level.
  double own_noise_ratio = 2.5;
  double shared_noise_ratio = 0.7;
  double level_noise_ratio = 1e-3;
  // That target falls as the calls per point, to this power.
  double curvature_decay = 0.2;
  // In one design, a second difference counts as at most this many times too
  // small or too large.
  double most_too_small = 3;
  double most_too_large = 30;
  // A tail's noise counts as its share to this power, over this ratio.
  double tail_power = 0.75;
  double composite_noise_ratio = 3;
  // How much the curvature and slope of log-odds count as a second difference,
  // and the slope in other directions.
  double odds_curvature = 0.45;
  double odds_across = 0.3;

  // Hold-out validation.
  // The share of a decrease that a second scenario must confirm.
  double confirmed_share = 0.25;
  // How many failed validations in a row end the sample-path search on a smooth
  // scenario.
  double patience = 3;
  // A scenario is solved once this share of the disagreement is left to gain.
  double solved_share = 4e-4;
  // A second difference that changes by this share at half the length is rough.
  double rough_curvature = 0.4;
  // A model is smooth if it leaves less than this share unexplained.
  double smooth_share = 0.2;
  // A scenario is worth minimising if the mismatch is under this many second
  // differences.
  double least_curvature_ratio = 10;
  // A move of this share of the probes' reach has jumped if it changes the
  // value by the scenarios' spread over this ratio.
  double synchrony_step = 1e-3;
  double jump_ratio = 50;

  // Pooling.
  // A step travels if it promises this many times what the scenarios disagree
  // on.
  double travel_ratio = 4;
  // This share of the error in a limit's place counts as disagreement.
  double limit_error_share = 0.01;
  // In iterations over d + 1, the longest that one design's scenarios serve.
  double longest_on_block = 8;
  // The most other steps between two designs.
  int64_t most_steps_in_a_row = 3;
  // One design in this many is along the variables.
  int64_t axis_period = 3;
  // A calibration's centre gets up to this many times a design's calls.
  double most_at_center = 1.5;
  // More outliers than this end it.
  int64_t most_outliers = 2;

  // Warm starts.
  // Enough for the variances to settle.
  int64_t warm_fits = 12;
  // The scenarios that compare its point with the start.
  int64_t check_scenarios = 6;
  // In radii, how far its model may move from the best point.
  double warm_reach = 1.5;
  // New calls refute the model at this many deviations.
  double contradiction_errors = 2.5;
  // Stochastic Newton takes over if the calls are this many times those that a
  // model keeps.
  double most_calls_left_out = 3;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_SETTINGS_LOCAL_H_
