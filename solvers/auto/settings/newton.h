#ifndef STRATOPT_SOLVERS_AUTO_SETTINGS_NEWTON_H_
#define STRATOPT_SOLVERS_AUTO_SETTINGS_NEWTON_H_

#include <cstdint>

namespace stratopt::internal {

struct NewtonSettings {
  // Gains.
  // The gain falls as the scenarios used, over the delay, to this power.
  double gain_decay = 0.64;
  double gain_delay = 1.45;
  // Under common noise, what the iterate's wandering may cost, over the noise.
  double wandering = 0.37;
  // The answer weights each iterate by its number, to this power.
  double recency = 3;
  // Squared slopes are signal when they are this many times their noise.
  double signal_ratio = 13;
  // Rounds this small differ little from one round of them all.
  double small_gain = 0.1;
  // Signal takes one part in this many from the scenarios that count.
  double signal_forgetting = 3;
  // Above this signal every step is checked, and above the next it may be
  // doubled.
  double careful_signal = 0.5;
  double bold_signal = 0.7;
  // So it is while the target curvature is this many times the noise.
  double careful_curvature = 3;
  // Under limits, the models take over after this many cycles with a signal
  // that asks for checks.
  double most_clear_cycles = 6;
  // In radii, how far small steps may add up before they are checked.
  double longest_unchecked = 5;
  // How much worse a checked point may seem, in standard errors.
  double slack = 3;

  // Probes.
  // The first target curvature, over the typical slope or second difference.
  double first_curvature = 0.33;
  // The target, over the deviations of a slope and a second difference.
  double target_curvature = 0.17;
  // Its limit under common noise, over the deviation of a value.
  double common_curvature = 0.2;
  // It falls as the scenarios used, to this power.
  double curvature_decay = 0.2;
  // It has its nominal value after this many.
  double curvature_delay = 30;
  // In one round it changes by at most this factor.
  double curvature_factor = 1.6;
  // The variance of a second difference's drift in one full step, over the
  // target squared.
  double curvature_drift = 0.47;
  // Probes lengthen while signal makes steps longer than this, in probes.
  double steady_step = 0.56;
  // Under limits it is their running mean that counts, with this weight for
  // each.
  double velocity_weight = 0.2;
  // Noise and second differences are measured once in this many rounds.
  double measuring_period = 6;
  // The longest probe, over a variable's size plus the distance it has gone.
  double longest_probe = 6;
  // Probes that double this often without seeing any change have nothing to
  // find.
  int64_t most_flat_rounds = 12;

  // Many variables.

  // Past this many radii a round takes only the next number of them.
  int64_t few_radii = 20;
  int64_t radii_per_round = 6;
  // Under independent noise, how far a first probe moves each variable, over
  // its size.
  double dense_probe = 0.11;
  // The factors for the gain, the target curvature and the curvatures' drift in
  // such rounds.
  double sliced_gain = 0.8;
  double sliced_curvature = 2.5;
  double sliced_drift = 0.3;

  // Failures and rare events.
  // At the limit of failures, how much their share should change over a probe.
  double failure_slope = 0.2;
  // Failures that are less likely than this mark a hidden constraint: at the
  // iterate, and at a probe.
  double blocked_chance = 0.01;
  double boundary_chance = 0.002;
  // Where calls fail by chance, this many leave most pairs of probes a
  // scenario.
  int64_t count_amid_failures = 4;
  // The share of failures from which that holds.
  double frequent_failures = 0.05;
  // The factor for the size of a round after one that met a rare event.
  double event_decay = 0.93;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_SETTINGS_NEWTON_H_
