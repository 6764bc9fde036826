// Looks beyond the basin that the leading search is in, once the calls show
// that there is more than one.

#ifndef STRATOPT_SOLVERS_AUTO_GLOBAL_EXPLORER_H_
#define STRATOPT_SOLVERS_AUTO_GLOBAL_EXPLORER_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "stratopt/solvers/auto/race/race.h"

namespace stratopt::internal {

class Explorer {
 public:
  Explorer(const Context& context, Race& race);

  // Calls some points across the bounds, and returns the best of those and the
  // start. It stops early if the start looks good.
  Task<Start> ChooseStart();

  // Spends a few calls on finding out whether there are many basins.
  Task<> LookForBasins();
  // Whether they have shown that.
  bool rugged() const { return rugged_ && context_.RanksByCalls(); }
  // The calls until the next round is due.
  int64_t wait() const { return next_round_ - context_.calls(); }
  // Shares a good part of the budget among the ways to explore, and then makes
  // the best point's search the leader.
  Task<> Round();
  // Gives the leader the rest of the round. Returns whether the answer has
  // moved since it began.
  Task<bool> Conclude();

  // Whether more rounds may well find a better basin.
  bool basins_left() const;

 private:
  // A share of the round's calls, and the same cut down to what is left for
  // exploring.
  int64_t Part(double share) const;
  int64_t Room(int64_t calls) const;
  // Whether the round has too few calls for a race of searches.
  bool Short() const;

  Vector Best() const { return race_.Answer().point.x; }
  Vector FarPoint(const Vector& x);
  Task<> FollowTheTrend();
  Task<> ScanLines();
  Task<> TryAnotherStart(int turn);
  // The calls for each selection that ends a round.
  int64_t SelectionCalls() const;

  const Context& context_;
  const GlobalSettings& settings_ = context_.settings.global;
  Search& search_;
  Oracle& oracle_;
  const Goal& goal_ = oracle_.goal();
  NoiseModel& noise_ = oracle_.noise();
  Race& race_;
  Box box_;
  bool bounded_;

  bool rugged_ = false;
  size_t rays_ = 0;

  // Points that were called, and may serve as a ray's end.
  std::vector<Vector> far_;
  std::vector<Vector> used_starts_;
  // The answer when the round began.
  Vector before_;
  // In noise, it falls after each round that finds nothing.
  double effort_ = 1;
  int64_t round_calls_ = 0;
  int64_t exploring_end_ = 0;
  int64_t next_round_ = 0;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_GLOBAL_EXPLORER_H_
