#ifndef STRATOPT_SOLVERS_AUTO_SETTINGS_RACE_H_
#define STRATOPT_SOLVERS_AUTO_SETTINGS_RACE_H_

#include <cstdint>

namespace stratopt::internal {

// The race of local searches.
struct RaceSettings {
  // Comparing searches.
  // In calls over d + 1, what a new search gets before it is judged.
  double first_sweeps = 4;
  // The same, after which the leader is replaced only on clear evidence.
  double established = 60;
  // A comparison takes this many calls at least, about a tenth of the
  // challenger's, and this many standard errors to win.
  int64_t least_comparison = 16;
  double winning_errors = 3;
  // A search that is behind need not be polished.
  double rough_tolerance = 1e-4;
  // In standard errors, the lead that wins where no point has a claim to be
  // best.
  double slight_lead = 0.5;
  // A search has reached its minimum if this share of the descent is left.
  double settled_share = 0.02;
  // A competition ends with a comparison of one in this many of its calls.
  int64_t calls_per_comparison = 6;
  // In standard errors, the least evidence that rules a point out.
  double ruling_errors = 2.3;

  // Going back towards the start.
  // In calls over d + 1, a descent on one scenario that is long enough to
  // check.
  int64_t long_trust = 12;
  // The check has a scenario for this many calls, and at least these without
  // failures and with them.
  int64_t calls_per_check = 32;
  int64_t least_check = 4;
  int64_t least_check_amid_failures = 12;

  // Plateaus.
  // In calls over d + 1: the search for a plateau's edge, and the same where
  // each scenario may have a plateau of its own.
  int64_t plateau_sweeps = 250;
  int64_t noisy_plateau_sweeps = 8;
  // Under common noise, the scenarios that must agree besides the start's.
  int64_t poll_scenarios = 3;
  // A variable may be flat if its probes are this many times the shortest, and
  // the longest are at most this many times its own.
  double flat_ratio = 2;
  double flat_range = 30;

  // Reviews of failures.
  // A review takes about this share of the budget at most, or this many calls.
  int64_t budget_per_review = 5;
  int64_t least_review = 32;
  // It calls the answer until this many scenarios have failed.
  double wanted_failures = 3;
  // As a share of the sizes, a move that changes a failure only by chance.
  double tiny_move = 2e-3;
  // How many points it tries at random.
  int64_t random_points = 3;
  // With no safer point, the search tolerates this many times the share of
  // failures.
  double tolerated_ratio = 1.3;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_SETTINGS_RACE_H_
