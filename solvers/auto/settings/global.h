#ifndef STRATOPT_SOLVERS_AUTO_SETTINGS_GLOBAL_H_
#define STRATOPT_SOLVERS_AUTO_SETTINGS_GLOBAL_H_

#include <cstdint>

namespace stratopt::internal {

// The searches of the whole region.
struct GlobalSettings {
  // Looking for basins.
  // The first sweep's share of the budget, with two variables in noise.
  double sweep_share = 0.1;
  // A model's noise over the pure error that shows ripples.
  double misfit_ratio = 2.3;
  // A start that is better than this many other points is taken to be good.
  int64_t tries_to_beat_the_start = 4;
  // The most rays along which convexity is tested, and the calls that pay for
  // one.
  int64_t most_rays = 6;
  int64_t calls_per_ray = 125;
  // In calls over d + 1: the longest sweep, and what must be left if exploring
  // is to pay.
  double longest_sweep = 5;
  double least_to_explore = 3;
  double least_to_explore_in_noise = 10;
  // A search is slow once it expects less than this share of its descent so
  // far.
  double slow = 0.1;
  double slow_in_noise = 0.3;
  // As shares of the box: a point that is far away, and the sweep's width.
  double far = 0.15;
  double sweep_width = 0.8;
  // How far the sweep and the trend lean from the middle towards the best
  // point.
  double lean = 0.4;
  // How many times steeper than the chord a ray must rise.
  double steepening = 1.9;
  // In deviations, an excess over the chord that is repeated, and two that
  // together refute convexity.
  double repeat_errors = 1.5;
  double refuting_errors = 4;

  // Rounds.
  // The shares of a round for the trend, for each period of the line scan, and
  // for the leader; in noise it gets twice that.
  double trend_share = 0.3;
  double scan_share = 0.12;
  double polish_share = 0.21;
  // Under limits, the share for a search from where the trend ends.
  double share_after_trend = 0.4;
  // In calls over d + 1: the first round, and one that is too short for a race.
  double first_round = 200;
  double short_round = 30;
  // The same for a search from another start, and for the leader between two of
  // those.
  double longest_competition = 20;
  double leaders_turn = 3;
  // The share of a round for each of its smaller parts.
  double slice = 0.1;
  // As a share of the box, how far a search from a scan's best point reaches.
  double reach_after_scan = 0.025;
  // In noise, a round that finds nothing divides the next one's effort by this.
  double fading_ratio = 4;
  // The share of points that are drawn from the whole box, and how many points
  // the rest are changed from.
  double uniform_share = 0.2;
  int64_t parents = 4;
  // As shares of the box.
  double parents_apart = 0.1;
  double longest_step = 0.2;
  double shortest_step = 0.02;
  // The gain that the line scan looks for, as a share of the typical increase.
  double least_gain = 0.03;

  // The trend.
  // How fast the trend's ellipsoid narrows.
  double trend_shrinkage = 0.22;
  // How many times it is fitted in a round.
  int64_t trend_fits = 30;
  // Over the box's width, and over the points' distance from the centre.
  double first_width = 0.2;
  double longest_trend_step = 0.7;
  // It narrows only while it is this many times as wide as the minimum is
  // uncertain. That falls with the calls that are left, down to this share.
  double precision = 4;
  double least_left = 0.2;
  // As logarithms, in one fit.
  double most_shrinkage = 0.4;
  double reshaping = 0.1;
  // The damping of its step, over the mean curvature.
  double trend_damping = 0.03;

  // Categories.
  // The share of the budget that screens the categories.
  double screening = 0.55;
  double exact_screening = 0.4;
  // In standard errors, how far a point's confidence bound is below its mean.
  double optimism = 2;
  // The points that the model is asked about, and the combinations that go on.
  int64_t trial_points = 200;
  int64_t finalists = 5;
  // The least calls for each point of the last comparison.
  int64_t closing_calls = 4;
  // As a share of the box, the least distance within a batch.
  double apart = 0.1;
  // Screening gets this many times as much if every variable is a category.
  double categorical_boost = 1.3;
  // In standard errors, the handicap of a finalist.
  double caution = 0.5;
  // The last comparison gets one call in this many.
  int64_t budget_per_close = 25;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_SETTINGS_GLOBAL_H_
