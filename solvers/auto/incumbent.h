// The answer that the run would give if it ended now.

#ifndef STRATOPT_SOLVERS_AUTO_INCUMBENT_H_
#define STRATOPT_SOLVERS_AUTO_INCUMBENT_H_

#include <cmath>
#include <cstdint>
#include <deque>
#include <utility>

#include "stratopt/solvers/auto/oracle.h"
#include "stratopt/solvers/core/search.h"

namespace stratopt::internal {

class Incumbent {
 public:
  Incumbent(Search& search, Oracle& oracle)
      : search_(search), oracle_(oracle), best_(search.latest()) {}

  const Iterate& best() const { return best_; }

  // Ends an iteration with the point that a phase's own evidence supports. It
  // becomes the answer, unless the answer is being defended.
  void Offer(Iterate iterate);

  // Holds on to the answer during a restart, until a paired comparison shows
  // that an offer is better.
  void Defend();
  bool defending() const { return defending_; }
  // Whether the last offer came back to within `allowance` of the answer's
  // value, as far as calls can tell.
  bool tied(double allowance = 0) const { return shortfall_ <= allowance; }
  // Compares the last offer with the answer now, if that is still to do.
  void Settle();

  // Records that a step lowered the objective by this much. Recent progress
  // suggests that more is to come, whatever the local model says.
  void NoteProgress(double decrease);

 private:
  // Whether one call tells all about a point.
  bool exact() const { return !oracle_.noisy() && !oracle_.had_accident(); }
  bool Beats(const Iterate& challenger);

  Search& search_;
  Oracle& oracle_;
  Iterate best_;
  Iterate challenger_;
  bool defending_ = false;
  double shortfall_ = HUGE_VAL;
  int64_t defended_since_ = 0;
  int64_t compared_at_ = 0;
  // The calls made by then, and the decrease, for the later half of the run.
  std::deque<std::pair<int64_t, double>> progress_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_INCUMBENT_H_
