#ifndef STRATOPT_SOLVERS_GOAL_BELIEF_H_
#define STRATOPT_SOLVERS_GOAL_BELIEF_H_

#include <cmath>

namespace stratopt {

// What a search has learned of a constraint on outputs.
struct Belief {
  // The left side at the point.
  double estimate = NAN;
  // How far apart calls have been: 0 if it has no noise, NaN if that is
  // unknown.
  double noise_range = NAN;
  // For Constraint::MetBy, or NaN if that is unknown.
  double scale = NAN;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_GOAL_BELIEF_H_
