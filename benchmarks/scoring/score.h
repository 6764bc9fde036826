#ifndef STRATOPT_BENCHMARKS_SCORING_SCORE_H_
#define STRATOPT_BENCHMARKS_SCORING_SCORE_H_

#include <utility>
#include <vector>

#include "stratopt/experiments/bootstrap.h"

namespace stratopt {

// The peer's gap over ours, kept within 1/30 and 30 so that no one problem
// decides a score. A gap of zero or less gets 30.
double Advantage(double peer_gap, double gap);

// The geometric mean of a solver's advantages over a set of problems.
class Score {
 public:
  // `gaps` has one entry for each run on the problem.
  void Add(double peer_gap, std::vector<double> gaps) {
    peer_gaps_.push_back(peer_gap);
    gaps_.push_back(std::move(gaps));
  }

  size_t size() const { return gaps_.size(); }

  // The interval resamples each problem's runs. It takes the problems and the
  // peers' gaps as fixed. NaN if there is no problem.
  Band band() const;

 private:
  std::vector<double> peer_gaps_;
  Groups gaps_;
};

}  // namespace stratopt

#endif  // STRATOPT_BENCHMARKS_SCORING_SCORE_H_
