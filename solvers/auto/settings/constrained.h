#ifndef STRATOPT_SOLVERS_AUTO_SETTINGS_CONSTRAINED_H_
#define STRATOPT_SOLVERS_AUTO_SETTINGS_CONSTRAINED_H_

#include <cstdint>

namespace stratopt::internal {

// The search under constraints.
struct ConstrainedSettings {
  // Steps.
  // In radii, steps that test the trust region's size, and steps that are worth
  // a call in noise.
  double long_step = 0.8;
  double short_step = 0.5;
  // In radii, the most that a margin may move a step.
  double margin_reach = 0.15;
  // In noise, a step is taken at once if its predicted reduction is this many
  // times both its regret and its error.
  double clear_step = 1.4;
  // In noise, the most steps in a row.
  int64_t most_steps_between_rounds = 4;
  // Without noise, the models' points beyond twice a quadratic's coefficients.
  double exact_spare_points = 6;
  // What a sweep of probes that find nothing leaves of the radii.
  double sweep_shrinkage = 0.75;
  // In standard errors, a value so high that its step is refused.
  double explosion_errors = 4;
  // A failed step shortens the radii if it promised this many times its regret.
  double clear_failure = 4;
  // In steps, the radii under which integers move by neighbours, and are fixed.
  double lattice_radius = 1.5;
  double freezing_radius = 0.03;
  // In noise, how many zones a radius may reach past a bound.
  double zones_past_bound = 3;
  // The region's middle must beat the start by this many times the noise.
  double middle_margin = 3;
  // Until noise is ruled out, one point in this many is called twice.
  int64_t repeat_period = 3;

  // Rounds in noise.
  // Calls per point grow by the exponential of this while the models' window is
  // renewed.
  double call_growth = 1.6;
  // The answer gets up to this many times a round's other calls, times the
  // square of the budget's spent share.
  double most_at_answer = 4.5;
  // A probe's squared second difference should be these multiples of a call's
  // own noise, and of the noise that a scenario shares.
  double own_noise_ratio = 2.5;
  double shared_noise_ratio = 0.7;
  // The models remember this many rounds, but no more points than are quick to
  // fit.
  int64_t remembered_rounds = 18;
  int64_t largest_window = 200;
  // In radii, how far off the answer may be and still get the further calls.
  double near_answer = 1.2;
  // One round in this many probes along the variables.
  int64_t axis_period = 3;
  // In one round, a second difference counts as at most this many times too
  // small or too large.
  double most_too_small = 3;
  double most_too_large = 30;
  // A good long step divides the calls per point by this.
  double easing_factor = 1.1;
  // One point in this many should meet a rare event, if the budget has this
  // many rounds.
  double points_per_event = 3;
  double least_rounds = 30;
  // A composite objective's noise counts as its tail to this power, over this
  // ratio.
  double tail_power = 0.75;
  double composite_noise_ratio = 3;
  // The target second difference falls as the calls per point, to this power.
  double curvature_decay = 0.2;
  // A constraint within this many standard errors earns calls at the answer,
  // with this weight.
  double binding_errors = 5;
  double margin_weight = 4;

  // The answer.
  // In radii: how far the models are trusted with no call there, and at all.
  double trusted_step = 0.2;
  double modelled_reach = 3;
  // Restoring a point finds its margin only to within this share.
  double margin_share = 0.97;
  // In radii, how far off a point may be that replaces a feasible one, or none.
  double better_reach = 0.8;
  double restoring_reach = 1.5;

  // Models.
  // How much a far point is discounted, as a variance over the model's
  // curvature.
  double far_variance = 0.08;
  // A change this many times the typical one says only that its point is far
  // off.
  double outlier = 30;
  // In radii, how far off a point still shows the centre's noise.
  double noise_reach = 1.5;
  // The prior precision of the slope.
  double slope_precision = 0.25;
  // The part of the failure share that the search aims for. A few failures
  // place a limit less well than their model believes.
  double failure_aim = 0.5;
  // The least spread, as a share of the typical one.
  double least_spread = 0.1;
  // In radii, the step over which a tail's curvature is measured.
  double tail_step = 0.7;

  // Log-odds, in radii.
  // The prior variances of the slopes and of the cubic terms.
  double odds_slope = 6.7;
  double odds_cubic = 0.08;
  // How far a point's weight leans from the model's chance to its own share.
  double odds_damping = 0.11;
  // How much their curvature and slope count as a second difference, and the
  // slope along each variable.
  double odds_curvature = 0.73;
  double odds_across = 0.52;
  // How fast two points on the same scenarios part, per unit of log-odds.
  double odds_parting = 0.7;
  // The damping of a first fit.
  double first_odds_damping = 0.6;
  // The share of the noise that shared scenarios have in common, at most.
  double odds_shared = 0.95;
  // Without noise, the chance at which an indicator is taken to change.
  double exact_odds = 0.4;
  // Rounds of reweighting in one fit of log-odds.
  int64_t odds_passes = 3;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_SETTINGS_CONSTRAINED_H_
