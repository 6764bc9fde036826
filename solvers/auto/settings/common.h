#ifndef STRATOPT_SOLVERS_AUTO_SETTINGS_COMMON_H_
#define STRATOPT_SOLVERS_AUTO_SETTINGS_COMMON_H_

#include <cstdint>

namespace stratopt::internal {

// What the local searches share.
struct CommonSettings {
  // Probes.
  // The first probes' length over a variable's size, for a model, and for
  // stochastic Newton.
  double first_probe = 0.22;
  double wide_probe = 0.33;
  // The factor for probes that have led a search astray.
  double narrowing = 0.4;
  // A probe covers at most the first share of the room to a bound, beyond a
  // zone of the second share of the variable's size.
  double room_share = 0.36;
  double bound_zone = 0.066;

  // Models.
  // The least error of the Hessian, relative to the Hessian's size.
  double hessian_error = 0.45;
  // How many observations' worth a term's present variance counts for.
  double variance_inertia = 0.45;
  // In noise, the growth of a cubic or quartic variance that evidence does not
  // oppose.
  double higher_order_lean = 1.6;

  // Leads.

  // In calls over d + 1, the first period of descent. A lead is tested about
  // once in each.
  double period = 4;
  // The square of the least lead that is clear, in standard errors.
  double least_lead_squared = 4.0;

  // Variables without effect.
  // In sizes, how far a variable may go on trust.
  double free_range = 2;
  // Under independent noise each test of a variable looks four times as far.
  int64_t most_tests = 8;
  double significant_errors = 5;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_SETTINGS_COMMON_H_
