// The last calls of a search.

#ifndef STRATOPT_SOLVERS_AUTO_SETTINGS_VALIDATION_H_
#define STRATOPT_SOLVERS_AUTO_SETTINGS_VALIDATION_H_

#include <cstdint>

namespace stratopt::internal {

struct ValidationSettings {
  // It gets between these shares of the search's budget.
  double least_share = 0.15;
  double most_share = 0.65;
  // How much the search's own estimate of its gap counts against the margins.
  double gap_weight = 0.7;
  int64_t stages = 5;
  // The margins are set for this share of the risk. The rest is for slopes that
  // are further off than their errors say.
  double risk_share = 0.75;
  // A model's level may be wrong by this share of its change over a radius, and
  // its slope by this share of itself.
  double model_bias = 0.02;
  double slope_error = 0.3;
  // What is left of that on a lattice, once neighbours have been compared.
  double compared_slope_error = 0.1;
  // The degrees of freedom of the search's estimate of the noise.
  double prior_freedom = 20;
  // A squared surprise of this many variances refutes a level.
  double refuting_ratio = 2;
  // A move's effect may then have been wrong by this many standard errors.
  double worst_move = 4;
  // Once its models are refuted, the search gets this share of the calls that
  // are left.
  double mending_share = 0.25;
  // On a lattice under limits, the share of the calls that go to neighbours,
  // the same on shared scenarios, and the least for each neighbour.
  double share_in_pairs = 0.5;
  double share_in_shared_pairs = 0.2;
  int64_t calls_per_rival = 5;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_SETTINGS_VALIDATION_H_
