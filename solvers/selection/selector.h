// Ranking and selection with a fixed budget: finds the best of many points,
// and the subset that holds the true best with a stated confidence.
// docs/selection.md has the method.

#ifndef STRATOPT_SOLVERS_SELECTION_SELECTOR_H_
#define STRATOPT_SOLVERS_SELECTION_SELECTOR_H_

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "stratopt/sampling/estimate.h"
#include "stratopt/solvers/evaluation/noise_model.h"
#include "stratopt/solvers/goal/goal.h"
#include "stratopt/solvers/result.h"
#include "stratopt/solvers/run/search.h"

namespace stratopt::internal {

class Selector {
 public:
  // `samples` have the points, and any calls that they have had already. The
  // confidence and the batch are the search's.
  Selector(Search& search, std::vector<Sample> samples);

  // These come before the first round.
  // A point that cannot be better than the best by this much needs no more
  // calls.
  void set_tolerance(double tolerance);
  // The calls that the points have had may be of another model. They are all
  // dropped if new ones contradict them.
  void DistrustStoredCalls();
  // For a quick choice inside a search: a point is ruled out at this many
  // standard errors, and is feasible unless they show otherwise. The first
  // round gives each point up to `first_calls`.
  void Defend(double errors, int64_t first_calls);

  // Makes one round of calls, out of the `calls` that are left for it. Gives
  // false if it could make none, or has no use for more.
  Task<bool> Round(int64_t calls);
  bool refused() const { return refused_; }
  bool dropped_stored_calls() const { return dropped_; }
  // Whether the best is feasible, and no other point needs more calls.
  bool Settled() const;

  // Whether it has stopped because no call showed any noise.
  bool exact() const { return exact_; }
  size_t best() const { return best_; }
  // Makes a point the best, unless the calls speak against it.
  void Prefer(size_t point);
  const Sample& sample(size_t point) const { return entries_[point].sample; }
  // The mean of a response, which is NaN if no call worked.
  Estimate Mean(size_t point, Eigen::Index response) const;

  // The true best is one of those that are not, with the confidence asked for.
  bool RuledOut(size_t point) const {
    return entries_[point].evidence > threshold_;
  }
  Compliance Feasibility(size_t point) const;
  // As a normal score, how surely its objective is above the best's.
  double Behind(size_t point) const;
  // The objective to minimise, less the best's. The intervals hold together.
  Change Difference(size_t point) const;

 private:
  struct Entry {
    Sample sample;
    Eigen::ArrayXXd responses;
    std::vector<RunningMoments> moments;
    // As normal scores: that it breaks a constraint or fails more than it must,
    // and that it is not the best for any reason.
    double infeasibility = 0;
    double evidence = -HUGE_VAL;
    // The same, for being no better than the best by the tolerance.
    double dismissal = -HUGE_VAL;
    double violation = 0;
    // That it fails on too many scenarios, if any has failed.
    double fragility = -HUGE_VAL;
    // Of the objective.
    double skewness = 0;
    // How many of its first calls it came with, and the same if those are not
    // trusted. The later ones are then in `added` too, so that the points take
    // the new scenarios in step.
    int64_t given = 0;
    int64_t stored = 0;
    Sample added;

    Sample& growing() { return given > 0 ? added : sample; }
  };

  // Stands for the score of a claim that has no noise.
  static constexpr double kCertain = 100;

  static double Count(const Sample& sample) {
    return static_cast<double>(sample.size());
  }

  Task<bool> AnyWorks();
  Task<bool> Grow(const std::vector<int64_t>& sizes);
  bool StoredCallsConflict() const;
  void DropStoredCalls();
  void Read(Entry& entry);
  void Update();
  std::vector<int64_t> Allocate(int64_t calls) const;
  void Balance(int64_t calls, std::vector<int64_t>& sizes) const;
  void Pool();
  void JudgeConstraints(Entry& entry) const;
  void JudgeFailures();
  void ChooseBest();
  void Weigh();
  Estimate Floored(const RunningMoments& moments, double pooled,
                   double range) const;
  static std::vector<double> PairedDifferences(const Entry& entry,
                                               const Entry& base);
  static RunningMoments Differences(const Entry& entry, const Entry& base);
  Estimate MeanDifference(const Entry& entry, const Entry& base) const;
  // The skewness of the difference's estimate that may hide a truth on that
  // `side` of it, which is 1 or -1.
  double SkewnessOfDifference(const Entry& entry, const Entry& base,
                              double side) const;

  Search& search_;
  Goal& goal_;
  const NoiseModel& noise_;
  double tolerance_ = 0;
  bool defends_ = false;
  int64_t first_calls_ = 0;
  // Normal quantiles: for one claim, for all at once, and for no longer calling
  // a point.
  double sure_;
  double threshold_;
  double stopping_;
  std::vector<Entry> entries_;
  size_t best_ = 0;
  int64_t spent_ = 0;
  // Of each response: a typical point's variance, the widest range that a point
  // has shown, and the skewness at the point with most calls.
  Eigen::ArrayXd pooled_;
  Eigen::ArrayXd ranges_;
  Eigen::ArrayXd skewness_;
  // Whether differences are taken scenario by scenario, and their typical
  // variance.
  bool paired_ = false;
  double pooled_difference_ = 0;
  bool exact_ = false;
  bool refused_ = false;
  bool dropped_ = false;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_SELECTION_SELECTOR_H_
