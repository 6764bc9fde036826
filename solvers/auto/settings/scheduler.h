#ifndef STRATOPT_SOLVERS_AUTO_SETTINGS_SCHEDULER_H_
#define STRATOPT_SOLVERS_AUTO_SETTINGS_SCHEDULER_H_

#include <cstdint>

namespace stratopt::internal {

struct SchedulerSettings {
  // Descending.
  // In calls over d + 1, the least before a poll.
  double least_for_poll = 30;
  // Under limits, a period that gains less than this share of the descent is
  // followed by a compass search.
  double creeping_share = 0.05;
  // A period is this many fifths of the run so far.
  int64_t period_fifths = 3;

  // Reviews.
  // A review gets one call in this many of a period, and a rival for this many
  // calls.
  int64_t calls_per_review = 7;
  int64_t calls_per_rival = 8;
  // The calls for the last review, over the budget's square root.
  double last_review = 0.9;
  // The last review takes in points that are lower than this share of the
  // selection bias.
  double last_bias_share = 0.4;

  // Stopping.
  // After this many tries a search from nearby need only come within this share
  // of the descent, since on a kink no two stop at quite the same value.
  int64_t exact_restarts = 3;
  double near_enough = 1e-6;
  // A run stops for its tolerance once this many times its estimated gap has
  // been under that for this many turns.
  double gap_allowance = 2;
  int64_t settled_turns = 3;
  // Over the sizes, the first probes of a search from nearby, and from a
  // neighbouring integer.
  double nearby_radius = 0.01;
  double neighbour_radius = 0.05;
  // A run that has made this many times the calls that found its basin may
  // converge.
  int64_t vain_ratio = 4;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_SETTINGS_SCHEDULER_H_
