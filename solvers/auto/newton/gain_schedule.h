// How far stochastic Newton trusts each new round. Nothing here depends on the
// budget, so a run can be stopped at any time.

#ifndef STRATOPT_SOLVERS_AUTO_NEWTON_GAIN_SCHEDULE_H_
#define STRATOPT_SOLVERS_AUTO_NEWTON_GAIN_SCHEDULE_H_

#include <cstdint>

#include "stratopt/solvers/auto/settings/settings.h"

namespace stratopt::internal {

// With fewer degrees of freedom a variance is often a hundred times too small.
inline constexpr int kFewDegrees = 3;

class GainSchedule {
 public:
  // `scenarios` is how many the start already rests on.
  GainSchedule(const AutoSettings& settings, bool anneal, double scenarios)
      : settings_(settings), anneal_(anneal), scenarios_(scenarios) {}

  double scenarios() const { return scenarios_; }

  // The share of a Newton step to take after a round of `count` scenarios.
  double Gain(int64_t count) const;
  // The fewest scenarios that make a round worth the solver's time.
  int64_t LeastCount() const;

  // From 0 where the slopes could be noise to 1 where they are far above it.
  // `noise` is their variance, estimated with `freedom` degrees of freedom.
  double Signal(double mean_square, double noise, double freedom) const;

  // Counts a round, and returns its iterate's weight in the running average.
  // Signal shows that the earlier scenarios were spent somewhere else.
  double Advance(double added, double signal);

 private:
  const AutoSettings& settings_;
  bool anneal_;
  double scenarios_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_NEWTON_GAIN_SCHEDULE_H_
