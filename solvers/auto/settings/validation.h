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
  double risk_share = 0.6;
  // A model's level may be wrong by this share of its change over a radius, and
  // its slope by this share of itself.
  double model_bias = 0.02;
  double slope_error = 0.3;
  // The degrees of freedom of the search's estimate of the noise.
  double prior_freedom = 20;
  // A squared surprise of this many variances refutes a level.
  double refuting_ratio = 2;
  // On a lattice under limits, the share of the calls that go to neighbours,
  // and the least for each.
  double share_in_pairs = 0.5;
  int64_t calls_per_rival = 5;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_SETTINGS_VALIDATION_H_
