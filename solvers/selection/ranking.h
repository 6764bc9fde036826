// Ranking and selection with a fixed budget: finds the best of many points, and
// the subset that holds the true best with a stated confidence.
// docs/selection.md has the method.

#ifndef STRATOPT_SOLVERS_SELECTION_RANKING_H_
#define STRATOPT_SOLVERS_SELECTION_RANKING_H_

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "stratopt/sampling/estimate.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/goal/goal.h"
#include "stratopt/solvers/result.h"

namespace stratopt::internal {

class Ranking {
 public:
  // `samples` have the points, and any calls that they have had already.
  // `batch` is the fewest calls to plan at once.
  Ranking(Evaluator& evaluator, const Goal& goal, std::vector<Sample> samples,
          double confidence, int64_t batch);

  // Makes one round of calls, out of the `calls` that are left for it. Returns
  // false if it could make none, or has no use for more.
  bool Round(int64_t calls);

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
  // The objective to minimise, less the best's. The intervals hold together.
  Change Difference(size_t point) const;

 private:
  struct Entry {
    Sample sample;
    Eigen::ArrayXXd responses;
    std::vector<RunningMoments> moments;
    // As normal scores: that it breaks a constraint or fails more than it must,
    // and that it is not the best for any reason.
    double breach = 0;
    double evidence = -HUGE_VAL;
    double violation = 0;
    // That it fails on too many scenarios, if any has failed.
    double fragility = -HUGE_VAL;
    // Of the objective.
    double skewness = 0;
  };

  // Stands for the score of a claim that no noise puts in doubt.
  static constexpr double kCertain = 100;

  static double Count(const Sample& sample) {
    return static_cast<double>(sample.size());
  }

  bool AnyWorks();
  bool Grow(const std::vector<int64_t>& sizes);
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
  static std::vector<double> PairedRises(const Entry& entry, const Entry& base);
  static RunningMoments Rises(const Entry& entry, const Entry& base);
  Estimate Rise(const Entry& entry, const Entry& base) const;
  // The skewness of the rise's estimate that may hide a truth on that `side` of
  // it, which is 1 or -1.
  double SkewnessOfRise(const Entry& entry, const Entry& base,
                        double side) const;

  Evaluator& evaluator_;
  const Goal& goal_;
  int64_t batch_;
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
  double pooled_rise_ = 0;
  bool exact_ = false;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_SELECTION_RANKING_H_
