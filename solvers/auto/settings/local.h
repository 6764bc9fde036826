#ifndef STRATOPT_SOLVERS_AUTO_SETTINGS_LOCAL_H_
#define STRATOPT_SOLVERS_AUTO_SETTINGS_LOCAL_H_

#include <cstdint>

namespace stratopt::internal {

// The search within bounds.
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
  // The first variance of roughness, where probes span much of a box.
  double box_roughness = 0.03;

  // The sample-path search.
  // On a rough function, d bad steps shrink the radius as this many would
  // otherwise.
  double kink_shrinkage = 0.3;
  // Calls per point rise while the oldest point is worth this share of the
  // mean.
  double forgotten_share = 0.17;
  // Stochastic Newton takes over from the model at this many calls per point.
  double most_calls_per_point = 12;
  // In radii, a step that tests the radius, and one that may lengthen it.
  double long_step = 0.5;
  double full_step = 0.9;
  // A model is rough if smooth terms leave this share of the evidence
  // unexplained.
  double rough_share = 0.5;
  // In standard errors, a surprise that refuses a step, and one that shortens
  // the radius.
  double explosion_errors = 4;
  double failure_errors = 2;
  // In radii, the shortest probes that fill a batch.
  double least_fill = 0.3;
  // How fast the calls per point change.
  double replication_rate = 2;
  // A value this many times higher than foreseen is an outlier.
  double outlier = 5;
  // In units, what a value may exceed that by.
  double outlier_floor = 0.5;
  // A change of this many units is repeated, in case it was noise.
  double surprise_units = 50;
  // So is a misfit of this share of the descent.
  double noticeable_share = 1e-3;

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
  // Pooling's target curvature, over the deviation of one scenario's slope.
  double pooled_curvature = 0.5;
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
